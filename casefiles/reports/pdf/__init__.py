"""Turning markup into a PDF in any script. It knows nothing of handwriting."""
