"""The paper, colours and looks of style.toml, with a lab's changes laid over them."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm

from recognition.support.errors import InputError, UsageError
from recognition.support.files import decode_text, read_bytes

PAPERS = {"a4": A4, "letter": LETTER}
MAX_TEMPLATE_BYTES = 2**20
_RANGES = {"size": (4, 48), "leading": (1, 4), "weight": (400, 700), "margin": (10, 35)}
_RANGES |= dict.fromkeys(("before", "after", "padding"), (0, 60))
_RANGES |= dict.fromkeys(("pictured_pages", "illustrated_comparisons"), (0, 10_000))
_COLOURED = ("colour", "fill", "rule", "edge")


@dataclass(frozen=True)
class Look:
    """How text, a table or a box is set. Lengths are in points; `leading` multiplies `size`."""

    colour: Color
    size: float = 9.5
    leading: float = 1.45
    weight: int = 400
    align: str = "left"
    before: float = 0
    after: float = 0
    padding: float = 0
    fill: Color | None = None
    rule: Color | None = None
    edge: Color | None = None

    @property
    def line(self) -> float:
        return self.size * self.leading

    def inherited(self) -> "Look":
        """What passes to the elements inside: the text's look, and no spacing or frame."""
        return Look(self.colour, self.size, self.leading, self.weight, self.align)


@dataclass(frozen=True)
class Style:
    page: tuple[float, float]
    margin: float
    pictured_pages: int
    illustrated_comparisons: int
    colours: Mapping[str, Color]
    looks: Mapping[str, Mapping[str, Any]]

    def look(self, names: Sequence[str], within: Look | None = None) -> Look:
        """The named looks applied in turn. Names without one change nothing."""
        look = within.inherited() if within else Look(self.colours["text"])
        for name in names:
            look = replace(look, **self.looks.get(name, {}))
        return look


def read_style(paths: Sequence[Path], paper: str | None = None) -> Style:
    """Later files change single values of earlier ones. `paper` overrules them all."""
    if paper is not None and paper.lower() not in PAPERS:
        raise UsageError(f"There is no paper size {paper!r}. Choose a4 or letter.")
    values: dict[str, Any] = {}
    colours: dict[str, Color] = {}
    looks: dict[str, dict[str, Any]] = {}
    for path in paths:
        try:
            read = tomllib.loads(decode_text(read_bytes(path, MAX_TEMPLATE_BYTES), str(path)))
            for name, code in _table(read.pop("colours", {}), "colours").items():
                if not re.fullmatch(r"#[0-9a-fA-F]{6}", str(code)):
                    raise ValueError(f'the colour {name} must be written like "#1f3a5f"')
                colours[name] = HexColor(code)
            for name, look in _table(read.pop("looks", {}), "looks").items():
                checked = _checked(_table(look, name), list(Look.__annotations__), colours)
                looks[name] = looks.get(name, {}) | checked
            values |= _checked(read, list(values or read), colours)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: {error}. Correct the file, or remove it.") from error
    return Style(
        PAPERS[(paper or values["paper"]).lower()],
        values["margin"] * mm,
        int(values["pictured_pages"]),
        int(values["illustrated_comparisons"]),
        colours,
        {
            name: {key: colours.get(v) if key in _COLOURED else v for key, v in look.items()}
            for name, look in looks.items()
        },
    )


def _table(value: Any, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{name} must be a table of settings")
    return value


def _checked(
    values: dict[str, Any], allowed: Sequence[str], colours: Mapping[str, Color]
) -> dict[str, Any]:
    choices = {"paper": tuple(PAPERS), "align": ("left", "centre", "right")}
    choices |= dict.fromkeys(_COLOURED, (*colours, "none")) | {"colour": tuple(colours)}
    for key, value in values.items():
        if key not in allowed:
            raise ValueError(f"there is no setting {key!r} here, only {', '.join(allowed)}")
        if key in choices:
            if (str(value).lower() if key == "paper" else value) not in choices[key]:
                raise ValueError(f"{key} is {value!r}, not one of {', '.join(choices[key])}")
        elif type(value) not in (int, float) or not _RANGES[key][0] <= value <= _RANGES[key][1]:
            low, high = _RANGES[key]
            raise ValueError(f"{key} is {value!r}, not a number from {low} to {high}")
    return values
