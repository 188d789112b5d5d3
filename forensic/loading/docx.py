"""The pictures of a Word document, in reading order, and how it crops, mirrors and turns each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from forensic.loading.limits import Refusal
from forensic.page import Page, Step
from recognition.arrays import Array
from recognition.support.archives import Archive, Relationship

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_SIDE_PARTS = ("header", "footer", "footnotes", "endnotes", "comments")
_TRUE = ("1", "true")


@dataclass(frozen=True)
class Framing:
    """`crop` is the shares cut from the left, top, right and bottom; `turns` are clockwise."""

    crop: tuple[float, ...] = (0, 0, 0, 0)
    mirrored: bool = False
    flipped: bool = False
    turns: int = 0

    def applied_to(self, page: Page) -> Page:
        if self == Framing():
            return page
        if any(step.action == "turn as tagged" for step in page.steps):
            # Word then repeats the photo's own turn, and its crop may be of either view.
            note = "The photo is read whole, though the document shows it cropped or mirrored."
            changed = replace(self, turns=0) != Framing()
            return replace(page, warnings=(*page.warnings, *[note] * changed))
        settings = {"crop": list(self.crop), "mirrored": self.mirrored, "flipped": self.flipped}
        step = Step("frame as the document does", settings | {"degrees": 90 * self.turns})
        return replace(
            page,
            grey=self._framed(page.grey),
            colour=None if page.colour is None else self._framed(page.colour),
            dpi=page.dpi[::-1] if page.dpi and self.turns % 2 else page.dpi,
            steps=(*page.steps, step),
        )

    def _framed(self, levels: Array) -> Array:
        height, width = levels.shape[:2]
        left, top, right, bottom = np.round(np.multiply(self.crop, [width, height] * 2)).astype(int)
        if left + right >= width or top + bottom >= height:
            raise Refusal("the document crops the whole picture away. Reset its crop in Word.")
        levels = levels[top : height - bottom, left : width - right]
        levels = levels[:: -1 if self.flipped else 1, :: -1 if self.mirrored else 1]
        return np.rot90(levels, -self.turns).copy()


def word_pictures(archive: Archive, part: str) -> tuple[list[tuple[Relationship, Framing]], int]:
    """The body's pictures, and how many in other parts are left out: none if the body has none."""
    body = archive.xml(part)
    if body.tag != "document":
        raise Refusal("of Office's files only DOCX is supported. Save it as a PDF.")
    found = _pictures(archive, part, body)
    links = archive.relationships(part).values()
    sides = sorted({link.target for link in links if link.kind in _SIDE_PARTS})
    aside = [each for side in sides for each in _pictures(archive, side, archive.xml(side))]
    return (found, len(aside)) if found else (aside, 0)


def _pictures(archive: Archive, part: str, root: "Element") -> list[tuple[Relationship, Framing]]:
    links = archive.relationships(part)
    placed = list(dict.fromkeys(_placed(root)))
    if any(name not in links for name, _ in placed):
        raise Refusal("it is damaged: one of its pictures is missing. Copy or save it again.")
    return list(dict.fromkeys((links[name], framing) for name, framing in placed))


def _placed(root: "Element") -> Iterator[tuple[str, Framing]]:
    waiting = [(root, root, root)]
    while waiting:
        element, parent, shape = waiting.pop()
        children = list(element)
        if element.tag == "blip" and (name := element.get("embed") or element.get("link")):
            yield name, _drawing_framing(parent, shape)
        elif element.tag == "imagedata" and (name := element.get("id") or element.get("relid")):
            yield name, _legacy_framing(element, parent)
        elif element.tag in ("del", "moveFrom"):
            continue
        elif element.tag == "AlternateContent":
            # Each branch shows the same thing. Pen strokes have a picture only in the last.
            tags = ("blip", "imagedata")
            children = [c for c in children if any(e.tag in tags for e in c.iter())][:1]
        waiting += [(child, element, parent) for child in reversed(children)]


def _drawing_framing(fill: "Element", shape: "Element") -> Framing:
    crop = next((each.attrib for each in fill.iter("srcRect")), {})
    place = next((each.attrib for each in shape.iter("xfrm")), {})
    return Framing(
        tuple(_share(crop.get(side, "0"), 100_000) for side in "ltrb"),
        place.get("flipH") in _TRUE,
        place.get("flipV") in _TRUE,
        round(float(place.get("rot", "0")) / 60_000 / 90) % 4,
    )


def _legacy_framing(image: "Element", shape: "Element") -> Framing:
    """The same from VML, in which Word 2003 placed pictures."""
    style = dict(re.findall(r"([\w-]+)\s*:\s*([^;]*)", shape.get("style", "")))
    angle = style.get("rotation", "0").strip()
    degrees = float(angle.removesuffix("fd")) / (65536 if angle.endswith("fd") else 1)
    return Framing(
        tuple(
            _share(image.get(f"crop{side}", "0"), 1) for side in ("left", "top", "right", "bottom")
        ),
        "x" in style.get("flip", ""),
        "y" in style.get("flip", ""),
        round(degrees / 90) % 4,
    )


def _share(text: str, whole: int) -> float:
    """A negative crop adds a blank margin, which is left out."""
    whole = {"%": 100, "f": 65536}.get(text[-1:], whole)
    return round(min(1.0, max(0.0, float(text.rstrip("%f")) / whole)), 5)
