"""What an examiner can look at beside a score. None of it changes a score or a ratio."""

from forensic.explanation.cutting import cut, page_box, strip_box
from forensic.explanation.letter_pairs import LetterChart, LetterPair, LetterShape, letter_chart
from forensic.explanation.measurements import Measurement, Profile, compare_profiles, profile
from forensic.explanation.support import support_field, support_overlay

__all__ = [
    "LetterChart",
    "LetterPair",
    "LetterShape",
    "Measurement",
    "Profile",
    "compare_profiles",
    "cut",
    "letter_chart",
    "page_box",
    "profile",
    "strip_box",
    "support_field",
    "support_overlay",
]
