"""Finding the same writing on two pages by its content, however it was copied.

Hashed landmarks propose where one page lies on another, and the strokes themselves must then
coincide. No writer repeats several words that exactly.
"""

from forensic.copies.fingerprints import FINGERPRINT_VERSION, fingerprint
from forensic.copies.search import Fingerprints, same_writing
from forensic.copies.shortlist import Shortlist

__all__ = ["FINGERPRINT_VERSION", "Fingerprints", "Shortlist", "fingerprint", "same_writing"]
