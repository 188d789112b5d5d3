"""The signature in a pen tablet's file, and a drawing of it."""

import hashlib

import numpy as np

from forensic.page import Page, Region, Step
from forensic.signatures.describing import Placement, describe_strokes
from forensic.signatures.signature import Signature
from forensic.signatures.tracing import PERIOD, trace_of
from forensic.signatures.writing import LENGTH_PER_LINE, SIMPLE, SIMPLE_LENGTH, SignatureWriting
from recognition.ink.drawing import bounds, draw_strokes
from recognition.ink.formats import notes_on, parse_ink
from recognition.ink.sample import Ink
from recognition.support.errors import InputError, UnsuitableError

_PIXELS_PER_UNIT, _MOST_SIDE, _MARGIN, _PEN = 80, 3000, 12, 3
_UNTIMED = (
    "The file has no times, so its points were taken to be evenly spaced in time. If they are "
    "not, speed is measured wrongly."
)


def ink_samples(data: bytes, name: str) -> list[Ink]:
    """Each ink sample of a file is one signature, and is numbered as a page."""
    return parse_ink(data, name, keep_repeats=True)


def open_tablet(
    data: bytes, name: str, number: int, region: Region | None = None
) -> tuple[Page, SignatureWriting]:
    samples = ink_samples(data, name)
    if not 1 <= number <= len(samples):
        raise InputError(f"{name}: there is no signature {number}, as it holds {len(samples)}.")
    if region:
        raise UnsuitableError("pen input has no pixels to take a region of. Leave it out.")
    ink = samples[number - 1]
    trace, on_device = trace_of(ink)
    low, high = bounds(ink.strokes)
    scale = min(_PIXELS_PER_UNIT / on_device.unit, _MOST_SIDE / (high - low).max())
    corner = low - _MARGIN / scale
    width, height = np.ceil((high - corner) * scale).astype(int) + _MARGIN
    grey = draw_strokes(
        [(each[:, :2] - corner) * scale for each in ink.strokes], (height, width), _PEN
    )
    summary, outline, _ = describe_strokes(grey < 128)
    recorded = {"strokes": len(ink.strokes), "times": trace.timed}
    recorded |= {"pressure": trace.pressure is not None, "movement in the air": bool(ink.air)}
    steps = (
        Step("read pen input", recorded),
        Step("resample the strokes at even steps of time", {"seconds": PERIOD}),
    )
    cautions = ((_UNTIMED, not trace.timed), (SIMPLE, outline.length < SIMPLE_LENGTH))
    page = Page(grey, name, number, hashlib.sha256(data).hexdigest(), steps=steps[:1])
    return page, SignatureWriting(
        grey,
        grey < 128,
        outline.length / LENGTH_PER_LINE,
        _PEN + 1,
        mm_per_pixel=25.4 / ink.points_per_inch / scale if ink.points_per_inch else None,
        warnings=(*notes_on([ink]), *(text for text, applies in cautions if applies)),
        steps=steps,
        signature=Signature(summary, trace),
        placement=Placement((on_device.centre - complex(*corner)) * scale, on_device.unit * scale),
        pixel_size=1 / scale,
        air=tuple((each[:, :2] - corner) * scale for each in ink.air or () if len(each) > 1),
    )
