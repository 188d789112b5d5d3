"""One signature as it was found in a file."""

from dataclasses import dataclass

from forensic.page import Writing
from forensic.signatures.describing import Placement
from forensic.signatures.signature import Signature
from recognition.arrays import Array

# The length of a line of running text, in units of a signature's size.
LENGTH_PER_LINE = 100
SIMPLE_LENGTH = 8
SIMPLE = (
    "This signature has few strokes. A simple form is easy to imitate, and errors are more "
    "frequent than the measured rates."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class SignatureWriting(Writing):
    """`grey` and `ink` show the signature alone, as it lies on the page.

    `placement` takes the signature's points to those pixels. `air` has the paths of a lifted pen
    in the same pixels, where a tablet recorded them. `pixel_size` is in the file's own units:
    pixels of the page, or the tablet's points. On paper, `capture` has the signature's unit of
    size in pixels of the page, and the pen's width in that unit.
    """

    signature: Signature
    placement: Placement
    pixel_size: float
    air: tuple[Array, ...] = ()
