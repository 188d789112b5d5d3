"""Pen input in files: gathering its samples, and converting it."""
