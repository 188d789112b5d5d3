"""A case as one archive that can be checked without kaippada."""

import hashlib
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from casefiles.cases.work import files_of
from casefiles.pages.cuttings import cut_out, png, view_pictures
from casefiles.records import Case, Originals
from casefiles.store.audit import AuditEntry
from casefiles.store.serial import to_json
from recognition.support.files import replacing


def export_case(
    out: Path, case: Case, log: Sequence[AuditEntry], report: bytes, originals: Originals
) -> None:
    sums = []
    with replacing(out) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in _members(case, log, report, originals):
            _write(archive, name, content)
            sums.append(f"{hashlib.sha256(content).hexdigest()}  {name}\n")
        _write(archive, "SHA256SUMS", "".join(sums).encode())


def _members(
    case: Case, log: Sequence[AuditEntry], report: bytes, originals: Originals
) -> Iterator[tuple[str, bytes]]:
    yield "report.pdf", report
    yield "case.json", f"{to_json(case, indent=2)}\n".encode()
    yield "audit.jsonl", "".join(f"{to_json(entry)}\n" for entry in log).encode()
    yield from _pictures(case, originals)
    for sha256, file in files_of(case).items():
        # Of a name that came from outside, only a plain extension is safe on every system.
        extension = re.search(r"\.[A-Za-z0-9]{1,8}\Z", file)
        yield f"originals/{sha256}{extension[0].lower() if extension else ''}", originals(sha256)


def _pictures(case: Case, originals: Originals) -> Iterator[tuple[str, bytes]]:
    """Each chart's cuttings pixel for pixel, and the kept views, in the order of case.json."""
    cuttings = {
        f"charts/{c}/row-{r}-cutting-{n}.png": cutting
        for c, chart in enumerate(case.charts, 1)
        for r, row in enumerate(chart.rows, 1)
        for n, cutting in enumerate(row.cuttings, 1)
    }
    laid = [each.cutting for view in case.views for each in view.transparencies]
    pixels_of = cut_out([*cuttings.values(), *laid], originals)
    for name, cutting in cuttings.items():
        yield name, png(pixels_of(cutting))
    for v, view in enumerate(case.views, 1):
        for n, picture in enumerate(view_pictures(view, pixels_of), 1):
            yield f"views/{v}-{n}.png", png(picture)


def _write(archive: zipfile.ZipFile, name: str, content: bytes) -> None:
    member = zipfile.ZipInfo(name)  # Its fixed date lets the same case give the same bytes.
    member.external_attr = 0o100644 << 16
    archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
