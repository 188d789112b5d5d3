"""Sound files that use most of what each parser knows."""

import io

import numpy as np
import openpyxl
import pikepdf
from pikepdf import Dictionary, Name
from PIL import Image

from recognition.ink.formats import encode_ink, parse_ink
from recognition.ink.formats.columns import LAYOUTS
from tests.pages.pdf_maker import Maker

_INKML = b"""<ink xmlns="http://www.w3.org/2003/InkML"><definitions>
<timestamp xml:id="t" timeString="2020-01-02T03:04:05Z"/><timestamp xml:id="u" timestampRef="#t"
timeOffset="50"/><brush xml:id="h"><brushProperty name="rasterOp" value="maskPen"/></brush>
<brush xml:id="b"><brushProperty name="transparency" value="9"/></brush>
<context xml:id="c" timestampRef="#u" brushRef="#b"><inkSource xml:id="s"><traceFormat>
<channel name="X" units="mm"/><channel name="Y" units="mm" orientation="-ve"/>
<channel name="T" units="ms" respectTo="#t"/><channel name="F" min="0" max="255"/>
<intermittentChannels><channel name="S" type="boolean"/></intermittentChannels></traceFormat>
<sampleRate uniform="true" value="100"/><channelProperties>
<channelProperty channel="X" name="resolution" value="40" units="1/mm"/>
<channelProperty channel="Y" name="resolution" value="30" units="1/mm"/></channelProperties>
</inkSource></context></definitions><context contextRef="#c"/>
<trace xml:id="p" continuation="begin">0 0 0 9 T, '1'2'10'0, "1"0"0 * F, 1 1 1 1 T</trace>
<trace xml:id="q" continuation="end" priorRef="#p">7 8 60 9 T, 9 9 70 9</trace>
<trace brushRef="#h">1 1 80 1</trace><trace type="penUp">5 5 90 0</trace>
<traceGroup><annotation type="truth">a</annotation><traceView traceDataRef="#p" from="1" to="2"/>
</traceGroup></ink>"""
_TIMED_INKML = b"""<ink><timestamp xml:id="t" time="5"/><context timestampRef="#t"/>
<traceGroup xml:id="g"><annotation type="writer">w</annotation>
<trace timeOffset="0" duration="20">0 0, 1 5, #A 2</trace></traceGroup>
<trace timeOffset="40" duration="9">3 3, 4 9</trace>
<traceView traceDataRef="#g" from="1:2" to="1:3"/></ink>"""
_UNIPEN = b""".VERSION 1.0\n.COORD X Y T P\n.HIERARCHY WORD CHARACTER\n.WRITER_ID w
.X_POINTS_PER_INCH 300\n.Y_POINTS_PER_MM 10\n.POINTS_PER_SECOND 100\n.START_SET s\n.START_BOX
.SEGMENT WORD 0-2 OK "ab"\n.SEGMENT CHARACTER 0:0-0:1,2 BAD "a"\n.PEN_DOWN\n0 0 0 5\n4 6 0 7
.PEN_UP\n5 5 0 0\n.DT 30\n.PEN_DOWN\n8 1 0 3\n9 9 0 2\n.COMMENT none\n"""
_JSON = b"""{"label": "a", "writer": "w", "points_per_inch": 254, "full_pressure": 9,
"strokes": [[[1, 2, 0], [5, 9, 0.1]]], "pressure": [[3, 4]], "air": [[], [[6, 6, 0.2]]],
"reading_notes": ["note"]}"""
_HEADED = b"tool,x,y,time,pressure,pen\na,1,2,0,5,1\na,4,6,10,7,1\na,9,1,20,0,0\n"
_SVC = b"3\n10 20 100 0 1 2 30\n11 25 110 1 1 2 40\n15 22 120 1 1 2 50\n"
_SUSIG = b"X, Y, TStamp, Pres., EndPts\nDataSize: 3\n1 2 0 5 0\n4 6 10 6 0\n9 1 20 7 1\n"


def ink_files():
    samples = parse_ink(_JSON, "seed")
    written = [encode_ink(samples, format)[0] for format in ("inkml", "unipen", *LAYOUTS)]
    return [*[_INKML, _TIMED_INKML, _UNIPEN] * 4, _JSON, _JSON, _SVC, _SUSIG, _HEADED, *written]


def manifests():
    rows = [["Known"], ["File", "Writer", "Page", "Region"], ["a.png", 7, 2, "1,2,30,40"]]
    rows += [["b.png", "നിള"], ["c.png", 1.5, True]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["B3"].number_format = '"W"000'
    book.save(workbook := io.BytesIO())
    texts = [
        "\r\n".join(mark.join(f'"{cell}"' for cell in row) for row in rows).encode()
        for mark in ",;\t"
    ]
    return [*texts, workbook.getvalue()]


def pdfs():
    grey = np.uint8(np.add.outer(np.arange(24), np.arange(40)) * 4)
    return [build(Maker(), grey) for build in (_layered, _annotated, _coded)]


def _layered(make, grey):
    masked = make.image(grey[:6, :10], Mask=make.image(grey < 99))
    form = make.form(make.draw(masked), Matrix=[1, 0, 0, 1, 0, 0])
    soft = make.draw(make.image(grey, SMask=make.image(grey)), "0 20 -30 0 50 9 cm")
    make.page.Rotate, make.page.UserUnit, make.page.CropBox = 90, 2, [1, 1, 90, 50]
    inline = "q 9 0 0 9 3 3 cm BI /W 8 /H 1 /IM true /F /AHx ID A5> EI Q"
    return make.saved(make.draw(make.image(grey)) + make.draw(form, "") + soft + inline)


def _annotated(make, grey):
    drawn = make.form("1 w 5 5 m 20 30 40 9 60 20 c S", Matrix=[0, 1, -1, 0, 0, 0])
    make.annotate("/Widget", AP={"/N": drawn}, F=16)
    pen = Dictionary(Subtype=Name.Ink, InkList=[[1, 2, 30, 40]], C=[0], BS={"/W": 2})
    curve = Dictionary(Subtype=Name.PolyLine, Path=[[1, 2], [3, 9, 8, 9, 20, 4]], CA=0.5)
    icon = Dictionary(
        Subtype=Name.Widget, Rect=[0, 0, 9, 9], MK={"/I": drawn, "/IF": {"/S": Name.P}}
    )
    link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 9, 3], A={"/URI": "app"}, AP={"/N": drawn})
    hidden = Dictionary(Subtype=Name.Stamp, F=2, AP={"/N": {"/On": drawn}}, Parent={"/V": Name.On})
    make.page.Annots.extend([pen, curve, icon, link, hidden])
    scan, logo = make.draw(make.image(grey)), make.draw(make.image(grey), "9 0 0 3 0 0 cm")
    return make.saved(scan + logo + "BT /F 2 Tf 5 1 Td (footer) Tj ET")


def _coded(make, grey):
    Image.fromarray(grey).save(jpeg := io.BytesIO(), "JPEG")
    photo = make.image(grey, jpeg.getvalue(), Filter=Name.DCTDecode)
    settings = pikepdf.Dictionary(K=-1, Columns=40)
    fax = make.image(grey < 0, b"\xff" * 3, Filter=Name.CCITTFaxDecode, DecodeParms=settings)
    return make.saved(make.draw(photo) + make.draw(fax) + "BT /F 2 Tf 5 1 Td (footer) Tj ET")
