"""Pen input: formats, recognisers and reading."""
