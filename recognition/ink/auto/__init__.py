"""The default recogniser: it reads the picture that the strokes leave, not how they were made."""
