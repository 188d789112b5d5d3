"""Malayalam letters as strings of pattern primitives (a University of Calicut thesis).

A primitive is a piece of a stroke that only rises, only falls, or runs level.
"""
