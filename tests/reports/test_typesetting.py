import json
import random
import re

import numpy as np
import pypdfium2
import pytest

from recognition.support import fonts

NAMES = [
    "കൊച്ചി-A1",
    "(കേരളം)",
    "ID:കൈപ്പട",
    "<b>&",
    "{{ 7*7 }} &amp; ]]>",
    "ሰላም ለዓለም",
    "محمد",
    "عبد الله السلام",
    "שלום עולם",
    "ലക്ഷ്മ്യോ സ്ത്രീ കോൺഗ്രസ്സ് ക്രൈ",
    "അവന്\u200d",
    "किताब",
]


def typed(text):
    """Markup that passes text in as a value, the way a user's text arrives."""
    return "{% set text = " + json.dumps(text, ensure_ascii=False) + " %}{{ text }}"


def ink_of(pdf, page=0, scale=1):
    with pypdfium2.PdfDocument(pdf) as document:
        return np.array(document[page].render(scale, grayscale=True).to_pil()) < 128


def test_text_comes_back_as_typed(typeset, either_reader):
    for markup in ("<p>{}</p>", "<p>Writer {} ranks</p>", "<p><b>{}</b></p>"):
        text = either_reader(typeset("".join(markup.format(typed(n)) for n in NAMES)).pdf)
        assert [name for name in NAMES if name not in text] == []


def test_text_in_table_cells_comes_back_as_typed(typeset, either_reader):
    rows = "".join(f"<tr><td>No.</td><td>{typed(n)}</td><td>0.5</td></tr>" for n in NAMES)
    text = either_reader(typeset(f'<table widths="1 4 1">{rows}</table>').pdf)
    assert [name for name in NAMES if name not in text] == []


@pytest.mark.parametrize("word", ["കൊച്ചി", "സ്ത്രീ", "ക്രൈ", "السلام"])
def test_the_printed_word_is_the_shaped_word(typeset, override, word):
    override("style.toml", "[looks]\np = { size = 40 }")

    def cropped(ink):
        rows, columns = np.nonzero(ink)
        return ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]

    printed = cropped(ink_of(typeset(f"<p>{word}</p>").pdf, scale=4))
    wanted = cropped(fonts.render(word, fonts.font_for(word), size=160) < 128)
    assert np.abs(np.subtract(printed.shape, wanted.shape)).max() <= 2
    common = tuple(map(slice, np.minimum(printed.shape, wanted.shape)))
    assert (printed[common] & wanted[common]).sum() > 0.85 * wanted.sum()


def test_a_right_to_left_name_starts_on_the_right_and_leaves_its_neighbours_alone(typeset):
    with pypdfium2.PdfDocument(typeset(f"<p>a {typed('אב גד')} 12</p>").pdf) as document:
        page = document[0].get_textpage()
        text = page.get_text_range()
        assert sorted("aאבגד12", key=lambda c: page.get_charbox(text.index(c))[0]) == list(
            "aדגבא12"
        )


@pytest.mark.parametrize(
    ("markup", "from_the_left"),
    [
        (typed("אב wrote גד, not K"), "באwדגK"),
        (typed("K אבג (w) דהוז"), "דwגבאK"),
        (f"אב <b>K</b> גד {typed('w')}", "wדגKבא"),
    ],
)
def test_a_paragraph_runs_as_most_of_its_letters_do(typeset, markup, from_the_left):
    with pypdfium2.PdfDocument(typeset(f"<p>{markup}</p>").pdf) as document:
        page = document[0].get_textpage()
        text = page.get_text_range()
        placed = sorted(from_the_left, key=lambda c: page.get_charbox(text.index(c))[0])
    assert "".join(placed) == from_the_left


def test_characters_that_cannot_be_shown_are_printed_as_codes(typeset, text_of):
    made = typeset(typed("a\u0378b \u202egnp.exe \x07"))
    assert text_of(made.pdf) == "a[U+0378]b [U+202E]gnp.exe [U+0007]"
    assert "U+0378, U+202E" in made.warnings[0]


@pytest.mark.parametrize(
    "markup",
    [
        "<p>{}</p>",
        "<box>{}</box>",
        "<keep>{}</keep>",
        '<table widths="1 1"><tr><td/><td>{}</td></tr></table>',
    ],
)
def test_long_text_flows_over_pages_inside_the_margins(typeset, pages_of, markup):
    text = " ".join(f"വാക്ക്{number}" for number in range(1500)) + " " + "കൊ" * 400
    pdf = typeset(markup.format(typed(text))).pdf
    pages = pages_of(pdf)
    assert len(pages) > 1
    assert "".join(pages).replace(" ", "") == text.replace(" ", "")
    for page in range(len(pages)):
        ink = ink_of(pdf, page)
        assert ink[50:-50, 50:-50].sum() == ink.sum() > 0


def test_a_tables_heading_is_repeated_and_pages_are_numbered(typeset, pages_of):
    rows = "".join(f"<tr><td>row{number}</td></tr>" for number in range(100))
    pages = pages_of(
        typeset(
            "<footer>Page <page/> of <pages/></footer>"
            f'<table widths="1"><tr><th>Heading</th></tr>{rows}</table>'
        ).pdf
    )
    assert len(pages) == 3
    for number, page in enumerate(pages, 1):
        assert page.startswith("Heading") and page.endswith(f"Page {number} of 3")


def test_no_word_is_lost_or_doubled_however_blocks_are_nested(typeset, text_of):
    chance, numbers = random.Random(1), iter(range(10**6))

    def content(depth):
        words = " ".join(f"w{next(numbers)}" for _ in range(chance.choice([1, 3, 40, 400])))
        kind = chance.choice(["p", "h1", "h2", "box", "keep", "li", "table"][: 7 if depth else 3])
        if kind == "table":
            cells = "".join(f"<td>{content(depth - 1)}</td>" for _ in range(2))
            return f'<table widths="1 1"><tr>{cells}</tr></table>'
        inside = words if kind in ("p", "h1", "h2") else words + content(depth - 1)
        return f"<{kind}>{inside}</{kind}>"

    for _ in range(4):
        markup = "".join(content(2) for _ in range(8))
        printed = re.findall(r"w\d+", text_of(typeset(markup).pdf))
        assert sorted(printed) == sorted(re.findall(r"w\d+", markup))
