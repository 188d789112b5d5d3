"""What an examiner can look at beside a score. None of it changes a score or a ratio."""

from forensic.explanation.comparison import Explanation, TiledPair, explain
from forensic.explanation.cutting import cut, page_box, strip_box
from forensic.explanation.letter_pairs import LetterChart, LetterPair, LetterShape, letter_chart
from forensic.explanation.measurements import Measurement, Profile, compare_profiles, profile
from forensic.explanation.support import support_field, support_overlay
from forensic.explanation.tiles import whitened_paper

__all__ = [
    "Explanation",
    "LetterChart",
    "LetterPair",
    "LetterShape",
    "Measurement",
    "Profile",
    "TiledPair",
    "compare_profiles",
    "cut",
    "explain",
    "letter_chart",
    "page_box",
    "profile",
    "strip_box",
    "support_field",
    "support_overlay",
    "whitened_paper",
]
