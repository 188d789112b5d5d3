"""A <document> of markup laid out on pages, with its running head and foot."""

import copy
import io
from dataclasses import dataclass
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, tostring

from casefiles.reports.pdf.blocks import Block, draw_stack, paginate, stack_height
from casefiles.reports.pdf.canvas import ShapingCanvas
from casefiles.reports.pdf.markup import MarkupError, Typesetter, plain_text

_EDGE = 30
_CLEARANCE = 14


@dataclass(frozen=True)
class Properties:
    """What a PDF reader shows about the file. `made_at` is in ISO 8601; None leaves it undated."""

    creator: str
    author: str = ""
    made_at: str | None = None


def write_pdf(document: Element, typesetter: Typesetter, properties: Properties) -> bytes:
    """The <header> and <footer> go on every page; in them <page/> and <pages/> become numbers."""
    style = typesetter.style
    (page_width, page_height), margin = style.page, style.margin
    width = page_width - 2 * margin
    body = Element(document.tag)
    body.text = document.text
    for child in document:
        # An empty stand-in keeps the text that follows a header or footer.
        running = child.tag in ("header", "footer")
        body.append(Element("span") if running else child)
        body[-1].tail = child.tail

    def margin_blocks(tag: str, page: int, pages: int) -> tuple[Block, ...]:
        element = copy.deepcopy(document.find(tag))
        if element is None:
            return ()
        for name, number in (("page", page), ("pages", pages)):
            for slot in list(element.iter(name)):
                slot.tag, slot.text = "span", str(number)
        blocks = typesetter.blocks(element, typesetter.look(element), width)
        if stack_height(blocks) > page_height / 8:
            raise MarkupError(element, "is taller than an eighth of the page")
        return blocks

    above, below = (
        max(margin, _EDGE + stack_height(margin_blocks(tag, 999, 999)) + _CLEARANCE)
        for tag in ("header", "footer")
    )
    blocks = typesetter.blocks(body, typesetter.look(document), width)
    pages = paginate(blocks, page_height - above - below)
    canvas = ShapingCanvas(io.BytesIO(), pagesize=style.page, lang="en")
    for number, page in enumerate(pages, 1):
        draw_stack(canvas, margin_blocks("header", number, len(pages)), margin, page_height - _EDGE)
        draw_stack(canvas, page, margin, page_height - above)
        footer = margin_blocks("footer", number, len(pages))
        draw_stack(canvas, footer, margin, _EDGE + stack_height(footer))
        canvas.showPage()
    title = document.find(".//title")
    made_at = properties.made_at and datetime.fromisoformat(properties.made_at).astimezone(UTC)
    information = {
        "Title": "" if title is None else plain_text(title),
        "Author": properties.author,
        "Creator": properties.creator,
        "CreationDate": made_at.strftime("D:%Y%m%d%H%M%SZ") if made_at else "",
    }
    return canvas.finish(information, tostring(document) + repr(style.page).encode())
