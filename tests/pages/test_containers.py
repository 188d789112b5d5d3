import hashlib
import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from casefiles import Lab
from forensic.loading import containers, count_pages, read_page, read_pages
from forensic.page import Page
from recognition import InputError
from tests.office import docx, part, relationships, zipped


def saved(*pages, kind="PNG"):
    first, *others = map(Image.fromarray, pages)
    first.save(buffer := io.BytesIO(), kind, save_all=True, append_images=others, dpi=(300, 200))
    return buffer.getvalue()


def picture(link, crop="", place=""):
    fill = f'<a:blipFill><a:blip r:embed="{link}"/><a:srcRect {crop}/></a:blipFill>'
    return f"<a:pic>{fill}<a:spPr><a:xfrm {place}/></a:spPr></a:pic>"


def test_a_zips_pages_are_in_natural_order_and_name_their_members(writing):
    word = docx(picture("r0"), [("image", "a.png")], {"a.png": saved(writing[:40])})
    members = {
        "10.tif": saved(writing[:20], writing[:30], kind="TIFF"),
        "2 കത്ത്": saved(writing[:10]),
        "3.jpg": b"\xff\xd8\xff cut",
        "__MACOSX/._2.png": b"litter",
        "notes.txt": b"words",
        "scan.docx": word,
    }
    data = zipped(members)
    first, broken, *others = read_pages(data, "all.zip")
    assert [page.grey.shape[0] for page in (first, *others)] == [10, 20, 30, 40]
    assert str(broken).startswith("all.zip, page 2: 3.jpg: ")
    assert first.sha256 == hashlib.sha256(data).hexdigest()
    assert first.steps[0].settings == {
        "file": "2 കത്ത്",
        "sha256": hashlib.sha256(members["2 കത്ത്"]).hexdigest(),
    }
    assert ["notes.txt" in warning for warning in first.warnings] == [True]


def test_a_docx_gives_its_pictures_in_reading_order_as_it_shows_them(writing):
    legacy = '<v:shape style="flip:y"><v:imagedata r:id="r0" croptop="32768f"/></v:shape>'
    cropped = picture("r0", 'l="25000"')
    body = (
        picture("r1")
        + f"<w:del>{picture('r2')}</w:del>"
        + f"<AlternateContent><Choice>{cropped}</Choice>"
        + f"<Fallback>{legacy}</Fallback></AlternateContent>"
        + picture("r0", place='rot="5400000" flipH="1"')
        + legacy
    )
    links = [("image", "media/1.png"), ("image", "/word/media/2.png"), ("image", "media/3.png")]
    parts = {"media/1.png": saved(writing), "media/2.png": saved(255 - writing)}
    parts |= {"head.xml": part("hdr", picture("r0"))}
    parts |= {"_rels/head.xml.rels": relationships(("image", "media/1.png"))}
    pages = list(read_pages(docx(body, [*links, ("header", "head.xml")], parts), "a.docx"))
    shown = [255 - writing, writing[:, 100:], np.rot90(writing[:, ::-1], -1), writing[:119:-1]]
    assert [page.grey.tolist() for page in pages] == [each.tolist() for each in shown]
    assert pages[2].dpi == (200, 300) and "headers" in pages[0].warnings[0]


def encrypted(data):
    at = data.index(b"PK\x01\x02") + 8
    return data[:at] + b"\1" + data[at + 1 :]


def test_what_cannot_be_read_says_why(writing):
    png = saved(writing)
    stored = zipped({"a.png": png}, zipfile.ZIP_STORED)
    causes = [
        (zipped({}), "no picture"),
        (docx("<w:p/>"), "no picture"),
        (stored[:-30], "truncated"),
        (stored[:200] + b"x" + stored[201:], "a.png: it is damaged"),
        (encrypted(stored), "encrypted"),
        (zipped({"a.png": png}, zipfile.ZIP_BZIP2), "not supported"),
        (zipped({"mimetype": "odt", "Thumbnails/thumbnail.png": png}), "not supported"),
        (zipped({"a.zip": zipped({"b.zip": stored})}), "only 2 deep"),
        (zipped(dict.fromkeys((f"{n}.png" for n in range(1001)), png[:9])), "1,000 pages"),
        (docx(picture("r0"), [("image", "file:///a.png", 'TargetMode="External"')]), "only linked"),
    ]
    for data, cause in causes:
        (error,) = read_pages(data, "box")
        assert cause in str(error)


def test_the_limit_on_unpacking_is_shared_with_the_archives_inside(writing, monkeypatch):
    inner = zipped({"a.bmp": b"BM" + bytes(6000), "b.png": saved(writing[:9])})
    monkeypatch.setattr(containers.Container.__init__, "__defaults__", (1, 10_000))
    *_, sound, refused = read_pages(zipped({"1.zip": inner, "2.zip": inner}), "box")
    assert isinstance(sound, Page) and "2.zip: it unpacks to more" in str(refused)
    with pytest.raises(InputError, match="unpacks to more"):
        count_pages(zipped({"a.png": bytes(10_001)}), "box")


def test_the_container_is_the_original(drawn_page, run):
    data = zipped(
        {"a/1.png": saved(drawn_page.grey), "b/2.png": saved(drawn_page.grey[::-1, ::-1])}
    )
    Path("scans.zip").write_bytes(data)
    first, second = run("enroll", "scans.zip", "--writer", "A", "--jobs", 1, "--json").records
    assert (first["status"], second["page"]) == ("ok", 2)
    assert any("2 folders" in warning for warning in first["warnings"])
    assert np.array_equal(read_page(Lab().original(first["sha256"]), "kept").grey, drawn_page.grey)
