"""Synthetic pages as files in memory, some in scripts other than the synthetic writers' own."""

import io
from dataclasses import replace
from functools import cache
from itertools import islice
from unittest.mock import patch

import numpy as np
from PIL import Image

from forensic.page import Page
from forensic.synthetic import page as drawing
from forensic.validation.conditions import CLUTTER
from kaippada import Source
from recognition.support.fonts import bundled_fonts

LATIN = (
    "the quick brown fox jumps over a lazy dog while every good neighbour brings fresh milk "
    "and pays for many small things before going home by train late that evening"
)
ARABIC = "ذهب الولد إلى المدرسة في الصباح ثم كتب رسالة طويلة عن البحر والجبل وقرأ كتابا مع صديقه"
MALAYALAM = " ".join(islice(drawing.words(0), 200))
# The habits by which a font's letters differ enough not to be taken for print.
_UNEVEN = {"unevenness": 2.0}

page = cache(drawing.synthetic_page)


@cache
def written(text, writer, seed=0, lines=4, same_words=False, **habits):
    """The words of `text` in a random order. `habits` replace those of the writer's `Hand`."""
    font = next(font for font in bundled_fonts() if font.covers(text[0]))
    order = np.random.default_rng(0 if same_words else [writer, seed])
    words = order.choice(text.split(), 30 * lines).tolist()
    hand = replace(drawing.Hand.of(writer), **(_UNEVEN | habits))
    # Glyphs are remembered by number, whatever the font, so these get memories of their own.
    own = {n: cache(getattr(drawing, n).__wrapped__) for n in ("_centre_lines", "_letter_form")}
    with (
        patch.multiple(drawing, model_font=lambda: font, words=lambda _: words, **own),
        patch.object(drawing.Hand, "of", lambda _: hand),
    ):
        return drawing.synthetic_page(writer, seed, lines)


def arabic(writer, seed=0):
    return written(ARABIC, writer, seed, letter_gap=0.0)


def cluttered(grey, kind):
    made = CLUTTER[kind](Page(grey))
    return made.grey if made.colour is None else made.colour


def scan(pixels, name="synthetic.png"):
    data = io.BytesIO()
    Image.fromarray(pixels).save(data, "PNG", compress_level=1)
    return Source(name, data.getvalue())


def examined(lab, questioned, *known, **options):
    """The result for a questioned picture. Each of `known` is a writer's picture, or a list."""
    writers = {
        f"K{writer}": [
            scan(pixels, f"known-{writer}-{number}.png")
            for number, pixels in enumerate(own if isinstance(own, list) else [own])
        ]
        for writer, own in enumerate(known)
    }
    return lab.compare(scan(questioned), known=writers, **options).questioned[0]


def weigh(lab, questioned, *known, **options):
    return examined(lab, questioned, *known, **options).comparisons


def says(result, words):
    return any(words in warning for warning in result.warnings)
