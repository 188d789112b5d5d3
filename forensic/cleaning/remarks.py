"""What is said of a page from which things were set aside, or which was turned or flipped."""

from forensic.cleaning.finding import Found
from forensic.cleaning.standard import Standard
from forensic.instructions import Instructions
from forensic.page import Layer, Page
from recognition.support.errors import UnsuitableError

_NAMES = {
    Layer.PRINT: "print",
    Layer.STAMP: "a stamp",
    Layer.GROUND: "a watermark, ground or specks",
    Layer.SCRIBBLE: "scribbled-out writing",
    Layer.COVERED: "writing that could not be freed from what covers it",
}
_WORTH_NAMING = 0.01
_TRACE = 0.02  # A share of all marks so small that it may be only what is left of the clutter.
_LEAST_SURENESS, _SURE = 0.8, 0.93
_SHOW_THROUGH_DEPTH = 70

_CHECK = "Check the picture of what was kept (`inspect` draws it)"
NOT_FREED = (
    "The writing could not be told apart from the print or pattern around it. Scan the original "
    "in colour at 300 dpi or more, or mark a clear part with a region."
)
PRINT_LEFT = (
    "Some of what was kept repeats exactly, as print does, and could not be set aside. "
    "Erase it, or mark the handwriting with a region."
)
MIRRORED = (
    "The writing is a mirror image, and was read flipped left to right. Check that the front of "
    "the sheet was scanned, and that a phone's front camera was not used."
)
SHARED = (
    "Some marks lie stroke for stroke on a known page too, as a letterhead or a facsimile stamp "
    "would. They were set aside on this page."
)
TURNED_TO_AGREE = (
    "This page lay the other way up from the known pages, and was turned to agree with them. If it "
    "was the right way up, it is they that are upside down; the result is the same."
)
PERHAPS_MIRRORED = (
    "The writing may be a mirror image, as when the back of a sheet is scanned or a phone's front "
    "camera is used. Look at it, and say in the workbench whether it is to be flipped."
)
NO_COLOUR = "One ink colour was to be kept, but the page has no colour, so every ink was kept."


def is_all_ground(found: Found) -> bool:
    """Tiny or crowded writing looks like a pattern or a scribble. It is read whole, in doubt."""
    shares = found.shares()
    return shares[Layer.GROUND] + shares[Layer.SCRIBBLE] > 0.5 and _only_traces(found)


def require_handwriting(found: Found) -> None:
    if found.clutter is None or not _only_traces(found):
        return
    shares = found.shares()
    most = max(_NAMES, key=lambda layer: shares[layer])
    raise only(most)


def only(layer: Layer) -> UnsuitableError:
    what = "machine print" if layer == Layer.PRINT else _NAMES[layer]
    return UnsuitableError(
        f"no handwriting was found, only {what}. If there is some, mark it with a region, "
        "or restore it in the workbench."
    )


def require_front(found: Found, standard: Standard) -> None:
    if (
        standard.mirrored or standard.perhaps_mirrored
    ) and found.survey.depth < _SHOW_THROUGH_DEPTH:
        raise UnsuitableError(
            "the only writing is faint and mirrored: it shows through from the other side. "
            "Scan the other side of the sheet."
        )


def doubts(found: Found, standard: Standard, told: Instructions) -> list[str]:
    """Reasons to give no ratio. An examiner who restores writing has answered them."""
    said = [PERHAPS_MIRRORED] * standard.perhaps_mirrored
    if told.restore:
        return said
    if found.clutter and found.written < _LEAST_SURENESS:
        return [*said, NOT_FREED]
    return said + [PRINT_LEFT] * standard.printed


def notices(page: Page, found: Found, standard: Standard, told: Instructions) -> list[str]:
    said = [MIRRORED] * standard.mirrored
    degrees = abs((standard.degrees + 180) % 360 - 180)
    if degrees > 45 and told.turn is None:
        way = "upside down" if degrees > 135 else "on its side"
        said.append(
            f"The page seemed to lie {way}, and was turned. Check it in the cleaned picture."
        )
    if told.ink_colour and page.colour is None:
        said.append(NO_COLOUR)
    shares = found.shares() if found.clutter else {}
    named = [name for layer, name in _NAMES.items() if shares.get(layer, 0) >= _WORTH_NAMING]
    if named:
        said.append(
            f"About {1 - shares[Layer.WRITING]:.0%} of the marks were set aside: "
            f"{'; '.join(named)}. {_CHECK}."
        )
    return said


def _only_traces(found: Found) -> bool:
    kept = found.shares()[Layer.WRITING]
    little = kept < _TRACE or (kept < 5 * _TRACE and found.written < _LEAST_SURENESS)
    return found.survey.spacing is None or (little and found.written < _SURE)
