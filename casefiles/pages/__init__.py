"""Files become pages: scans or ink, opened and worked on one by one, with or without a lab."""
