"""What an examiner can look at beside a score. None of it changes a score or a ratio."""
