import io
import random

import pypdfium2
import pytest
from PIL import Image

from casefiles.installation import template_folder
from casefiles.reports import collection_form
from recognition.support.errors import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_lab_replaces_one_part_and_keeps_the_rest(override, text_of, encoding):
    letterhead = '<?xml version="1.0"?>\r\n<p>പരീക്ഷണശാല &amp; Co</p>\r\n'
    made = collection_form(templates=override("letterhead.xml", letterhead.encode(encoding)))
    assert text_of(made.pdf).startswith("പരീക്ഷണശാല & Co Handwriting sample")
    assert made.warnings == ()


def test_a_letterhead_can_have_a_crest(override):
    crest = io.BytesIO()
    Image.new("RGBA", (300, 200), (200, 0, 0, 255)).save(crest, "PNG")
    override("crest.png", crest.getvalue())
    pdf = collection_form(templates=override("letterhead.xml", '<img src="crest.png"/>')).pdf
    with pypdfium2.PdfDocument(pdf) as document:
        assert document[0].render().to_pil().convert("RGB").getpixel((80, 70)) == (200, 0, 0)


def test_the_labs_paper_holds_unless_another_is_asked_for(override):
    templates = override("style.toml", 'paper = "Letter"')
    for paper, width in ((None, 612), ("a4", 595)):
        with pypdfium2.PdfDocument(collection_form(templates=templates, paper=paper).pdf) as made:
            assert (round(made[0].get_width()), len(made)) == (width, 5)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("letterhead.xml", "<p>a</p>\n{% if %}", "line 2: Expected an expression"),
        ("letterhead.xml", "\n\n{{ lab_name }}", "line 3: 'lab_name' is undefined"),
        ("letterhead.xml", "{{ 1 / 0 }}", "division by zero"),
        ("letterhead.xml", "{{ ''.__class__.__mro__ }}", "unsafe"),
        ("letterhead.xml", '{% include "../style.toml" %}', "there is no template"),
        ("letterhead.xml", "<p>R & D</p>", "R & D"),
        ("letterhead.xml", "<p>never closed", "mismatched tag"),
        ("letterhead.xml", "<div>x</div>", "<div> is not an element"),
        ("letterhead.xml", '<p class="huge">x</p>', "'huge'"),
        ("letterhead.xml", "<table><tr><td/></tr></table>", "widths"),
        ("letterhead.xml", '<space height="tall"/>', "numbers are needed"),
        ("letterhead.xml", '<img src="../crest.png"/>', "not a file beside"),
        ("letterhead.xml", '<img src="style.toml"/>', "not a PNG or JPEG"),
        ("letterhead.xml", b"caf\xe9", "not UTF-8"),
        ("form.xml", "", "not well-formed"),
        ("style.toml", "paper = a4", "line 1"),
        ("style.toml", 'paper = "a3"', "a4, letter"),
        ("style.toml", "margins = 20", "no setting 'margins'"),
        ("style.toml", "[looks]\np = { size = 0 }", "from 4 to 48"),
        ("style.toml", '[looks]\np = { colour = "red" }', "not one of text"),
        ("style.toml", '[colours]\naccent = "blue"', "#1f3a5f"),
        ("style.toml", "looks = 3", "table of settings"),
    ],
)
def test_a_bad_override_is_named_with_its_fault(override, name, content, cause):
    override("passage.xml", "a sound one")
    with pytest.raises(InputError) as raised:
        collection_form(templates=override(name, content))
    assert name in str(raised.value) and cause in str(raised.value)


def test_a_misnamed_or_misplaced_override_is_pointed_out(override):
    override("leterhead.xml", "<p/>")
    warnings = collection_form(templates=override("../style.toml", "")).warnings
    assert len(warnings) == 2 and all("not used" in warning for warning in warnings)


@pytest.mark.parametrize("name", ["form.xml", "style.toml"])
def test_damaged_templates_give_only_clean_errors(override, name):
    source, chance = (template_folder("report") / name).read_text("utf-8"), random.Random(2)
    refused = 0
    for _ in range(16):
        at = chance.randrange(len(source))
        damaged = source[:at] + chance.choice('<>"{}=0-.[ x') + source[at + chance.randrange(3) :]
        try:
            assert collection_form(templates=override(name, damaged)).pdf.startswith(b"%PDF")
        except InputError as error:
            refused += 1
            assert ".xml" in str(error) or name in str(error)
    assert refused > 2
