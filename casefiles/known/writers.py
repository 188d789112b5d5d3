"""Looking after the enrolled writers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from casefiles.batch import Progress, Workers
from casefiles.batch.sources import readable
from casefiles.kinds import INK_METHOD, method_for
from casefiles.known.index import Index
from casefiles.names import name_key, tidy_name
from casefiles.records import Kind, PageResult
from casefiles.regions import region_text
from casefiles.store import audit, samples
from casefiles.store.database import Store
from recognition.errors import UsageError


def rename(store: Store, old: str, new: str) -> None:
    new = tidy_name(new)
    with store.writing() as db:
        old = samples.of_enrolled_writer(db, old)[0].writer or old
        writer, holder = samples.writer_row(db, old), samples.writer_row(db, new)
        if writer is None or new == old:
            return
        if holder and holder["id"] != writer["id"]:
            raise UsageError(
                f"The name '{holder['name']}' is taken, by a writer who is or was enrolled. "
                f"To join the two, withdraw '{old}' and enrol their files with --writer."
            )
        audit.record(db, "rename", writer_id=writer["id"], writer=old, to=new, key=name_key(new))


def withdraw(store: Store, writer: str, numbers: Sequence[int], reason: str) -> list[PageResult]:
    """Take a writer's pages, or those numbered, out of future work. Their originals stay."""
    with store.writing() as db:
        pages = samples.of_enrolled_writer(db, writer)
        if unknown := set(numbers) - {page.sample for page in pages}:
            raise UsageError(
                f"'{writer}' has no sample {min(unknown)}. 'kaippada writers show' lists them."
            )
        pages = [page for page in pages if not numbers or page.sample in numbers]
        for page in pages:
            audit.record(
                db,
                "withdraw",
                sample=page.sample,
                writer=page.writer,
                file=page.file,
                reason=readable(reason),
            )
    return pages


def codebook(
    store: Store, workers: Workers, writers: Sequence[str], method: str, progress: Progress | None
) -> tuple[list[dict[str, Any]], list[PageResult]]:
    """A row for each page of these writers, or of all, and the pages that have no entry."""
    with store.reading() as db:
        names = writers or [found.writer for found in samples.writers(db)]
        pages = [page for name in names for page in samples.of_enrolled_writer(db, name)]
    if not pages:
        raise UsageError("No writer is enrolled. Run 'kaippada enroll' first.")
    kinds = {page.kind for page in pages}
    kind: Kind = "ink" if method == INK_METHOD or kinds == {"ink"} else "scan"
    index = Index(store, kind, method_for(kind, method))
    other = f"it is not for the method '{index.method.name}'. Export it with its own."
    left_out = [_left_out(page, f"{page.file}: {other}") for page in pages if page.kind != kind]
    pages = [page for page in pages if page.kind == kind]
    rows = []
    for page, entry in zip(pages, index.entries(pages, workers, progress), strict=True):
        if isinstance(entry, str):
            left_out.append(_left_out(page, entry))
            continue
        numbered = [f"v{at + 1}" for at in range(len(entry.vector))]
        columns = getattr(index.method, "columns", None) or numbered
        rows.append(
            {
                "writer": page.writer,
                "file": page.file,
                "page": page.page,
                "region": region_text(page.region),
                "sha256": page.sha256,
                "method": index.method.name,
                "model": index.method.model_id,
                "lines": page.amount,
            }
            | dict(zip(columns, entry.vector.tolist(), strict=True))
        )
    return rows, left_out


def _left_out(page: PageResult, reason: str) -> PageResult:
    return replace(page, status="unsuitable", reason=reason)
