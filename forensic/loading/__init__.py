"""A file's bytes become grey pages. The format is told from the content, never from the name."""

from forensic.loading.formats import SUFFIXES, coarse_colour, format_of
from forensic.loading.pages import count_pages, read_file, read_page, read_pages
from forensic.loading.refusals import MAX_BYTES, MAX_PAGES, MAX_PIXELS

__all__ = [
    "MAX_BYTES",
    "MAX_PAGES",
    "MAX_PIXELS",
    "SUFFIXES",
    "coarse_colour",
    "count_pages",
    "format_of",
    "read_file",
    "read_page",
    "read_pages",
]
