"""Synthetic Malayalam handwriting, for the demo and for tests. It says nothing about accuracy."""

from forensic.synthetic.page import DPI, synthetic_page

__all__ = ["DPI", "synthetic_page"]
