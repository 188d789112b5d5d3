"""One-page PDFs built object by object."""

import io

import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

from forensic.loading import read_page

# The test page's 400 by 240 pixels at 300 dpi.
WIDTH, HEIGHT = 96, 57.6
WHOLE = f"{WIDTH} 0 0 {HEIGHT} 0 0 cm"


class Maker:
    def __init__(self):
        self.pdf = pikepdf.new()
        self.page = self.pdf.add_blank_page(page_size=(WIDTH, HEIGHT))
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        self.resources = Dictionary(XObject={}, Font={"/F": font}, ExtGState={})
        self.page.Resources = self.resources = self.pdf.make_indirect(self.resources)

    def image(self, levels, data=None, **entries):
        height, width = levels.shape
        if levels.dtype == bool:
            entries, levels = {"ImageMask": True, **entries}, np.packbits(~levels, axis=1)
        else:
            entries = {"ColorSpace": Name.DeviceGray, "BitsPerComponent": 8, **entries}
        data = levels.tobytes() if data is None else data
        return self.pdf.make_stream(data, Subtype=Name.Image, Width=width, Height=height, **entries)

    def form(self, content, **entries):
        entries = {"BBox": [0, 0, WIDTH, HEIGHT], "Resources": self.resources, **entries}
        return self.pdf.make_stream(content.encode(), Subtype=Name.Form, **entries)

    def draw(self, drawn, place=WHOLE):
        name = f"/X{len(self.resources.XObject)}"
        self.resources.XObject[name] = drawn
        return f"q {place} {name} Do Q "

    def annotate(self, kind, **entries):
        entries = {"Rect": [0, 0, WIDTH, HEIGHT], **entries}
        self.pdf.Root.AcroForm = Dictionary(Fields=[])
        self.page.Annots = [self.pdf.make_indirect(Dictionary(Subtype=Name(kind), **entries))]

    def saved(self, content):
        content = content if isinstance(content, bytes) else content.encode()
        self.page.Contents = self.pdf.make_stream(content)
        buffer, untouched = io.BytesIO(), pikepdf.StreamDecodeLevel.none
        self.pdf.save(buffer, compress_streams=False, stream_decode_level=untouched)
        return buffer.getvalue()

    def read(self, content=""):
        return read_page(self.saved(content), "scan.pdf")
