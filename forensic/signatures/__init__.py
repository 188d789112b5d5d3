"""Signatures, initials and short words: one questioned against several specimens of the same text.

Points are complex numbers, x + iy with y downwards, so that turning and scaling are products.
"""
