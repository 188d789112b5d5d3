"""A lab, and all that can be done with it. The command line and the workbench only call this."""

from collections.abc import Callable, Generator, Mapping, Sequence
from functools import partial
from pathlib import Path

from casefiles.batch import Inputs, Progress, Workers, walk
from casefiles.batch.sources import Input, PathName, readable
from casefiles.cases.casework import Cases
from casefiles.examining import calibration, comparison, reporting
from casefiles.examining.identification import Identifier
from casefiles.known import attribution, enrolment, writers
from casefiles.known.attribution import Attributed
from casefiles.known.codebook import export_codebook
from casefiles.known.index import Index, stored_request
from casefiles.pages.describing import INK_METHOD, method_for
from casefiles.pages.processing import Request
from casefiles.pages.regions import as_region
from casefiles.records import CalibrationRecord, Examination, PageResult, Verification, Writer
from casefiles.store import audit, samples, verification
from casefiles.store.database import Store, default_folder
from casefiles.store.names import each_name, name_key
from casefiles.store.outputs import check_output
from recognition.support.errors import UsageError
from recognition.support.files import write_bytes


class Lab:
    """The lab in `folder` (default: KAIPPADA_LAB, else the user's data folder), made on first use.

    Inputs are paths of files or folders, or `Source(name, data)` for bytes in hand. A page that
    cannot be used says why in its result; other failures raise a `KaippadaError`. A `progress` is
    called with (done, total), and may raise to stop. Threads and processes may share a lab.
    `jobs`, `scheduler` and `isolate` say where pages are worked on, as for `Workers`.
    """

    def __init__(
        self,
        folder: PathName | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        isolate: bool = False,
    ) -> None:
        self.folder = (Path(folder) if folder else default_folder()).expanduser().absolute()
        self._store = Store(self.folder)
        self._workers = partial(Workers, jobs, scheduler, isolate)
        self._identifier = Identifier(self._store)
        self.cases = Cases(self._store, self._workers, self._identifier)

    def enroll(
        self,
        inputs: Attributed,
        *,
        writer: str | None = None,
        manifest: Input | None = None,
        region: Sequence[int] | None = None,
        progress: Progress | None = None,
    ) -> list[PageResult]:
        """Enrol known writing: of `writer`, as `manifest` says, or each sub-folder as a writer.

        A mapping of writers' names to their files needs none of these.
        """
        return list(
            self.enrolling(
                inputs, writer=writer, manifest=manifest, region=region, progress=progress
            )
        )

    def enrolling(
        self,
        inputs: Attributed,
        *,
        writer: str | None = None,
        manifest: Input | None = None,
        region: Sequence[int] | None = None,
        progress: Progress | None = None,
    ) -> Generator[PageResult, None, None]:
        """As `enroll`, but giving each page as soon as it is safely stored, in flat memory."""
        requests = attribution.attribute(inputs, writer, manifest, as_region(region), self.folder)
        with self._workers() as workers:
            yield from enrolment.enroll(self._store, workers, requests, progress)

    def writers(self) -> list[Writer]:
        with self._store.reading() as db:
            return samples.writers(db)

    def pages(self, writer: str) -> list[PageResult]:
        """A writer's enrolled pages."""
        with self._store.reading() as db:
            return samples.of_enrolled_writer(db, writer)

    def rename(self, writer: str, new_name: str) -> None:
        writers.rename(self._store, writer, new_name)

    def withdraw(
        self, writer: str, *, samples: Sequence[int] = (), reason: str = ""
    ) -> list[PageResult]:
        """Take all of a writer's pages, or these, out of future work. Past examinations stand."""
        return writers.withdraw(self._store, writer, samples, reason)

    def export_codebook(
        self,
        out: PathName,
        names: Sequence[str] = (),
        *,
        method: str = "auto",
        progress: Progress | None = None,
    ) -> list[PageResult]:
        """Write the entries of these writers, or of all, as CSV. Gives the pages that have none."""
        check_output(self._store, Path(out), ".csv")
        with self._workers() as workers:
            return export_codebook(
                self._store, workers, Path(out), each_name(names), method, progress
            )

    def reindex(
        self, *, method: str = "auto", afresh: bool = False, progress: Progress | None = None
    ) -> list[PageResult]:
        """Describe now, from their originals, the pages that the next search would have to."""
        with self._store.reading() as db:
            kinds = samples.kinds(db)
        if method != "auto":
            kinds = ["ink" if method == INK_METHOD else "scan"]
        indexes = [Index(self._store, kind, method_for(kind, method)) for kind in kinds]
        with self._workers() as workers:
            return [page for each in indexes for page in each.rebuild(workers, afresh, progress)]

    def identify(
        self,
        inputs: Inputs,
        *,
        top: int = 10,
        method: str = "auto",
        classifier: str | None = None,
        threshold: float | None = None,
        region: Sequence[int] | None = None,
        progress: Progress | None = None,
        on_page: Callable[[PageResult], None] | None = None,
    ) -> Examination:
        """Rank the enrolled writers for each page. `on_page` gets each result as it comes.

        With a `threshold`, no writer fits a page whose best score is not above it.
        """
        requests = self._questioned(inputs, region)
        with self._workers() as workers:
            return self._identifier.identify(
                workers, requests, top, method, classifier, progress, on_page, threshold
            )

    def compare(
        self,
        inputs: Inputs,
        *,
        writers: Sequence[str] = (),
        known: Attributed = (),
        region: Sequence[int] | None = None,
        progress: Progress | None = None,
    ) -> Examination:
        """Weigh each page against enrolled `writers`, and against `known` writing that is not.

        Each file or folder in `known` is one writer; a mapping gives several files one name.
        """
        questioned = self._questioned(inputs, region)
        others = attribution.by_input(known, None, self.folder)
        with self._workers() as workers:
            return comparison.compare(
                self._store, workers, questioned, each_name(writers), others, progress
            )

    def calibrate(
        self,
        population: PathName | Mapping[str, Inputs] | None = None,
        *,
        progress: Progress | None = None,
    ) -> CalibrationRecord:
        """Calibrate on a folder or a mapping of writers, as for `enroll`, else on the lab's own."""
        if population is None:
            with self._store.reading() as db:
                pages = samples.of_kind(db, "scan")
                if not pages and samples.of_kind(db, "ink"):
                    raise UsageError(
                        "This lab holds only pen input, which cannot be calibrated. "
                        "To calibrate for scans, give a folder of writers."
                    )
            requests = [stored_request(self._store, page) for page in pages]
            name = "the lab's enrolled writers"
        elif isinstance(population, Mapping):
            requests = attribution.by_input(population, None, self.folder)
            name = f"{len(requests)} files given by writer"
        else:
            requests = attribution.by_folder(population, None, self.folder)
            name = readable(str(population))
        with self._workers() as workers:
            return calibration.calibrate(self._store, workers, requests, name, progress)

    def calibration(self) -> CalibrationRecord | None:
        """The calibration in force, if there is one for the present model."""
        return calibration.in_force(self._store, "scan", method_for("scan")).record

    def report(
        self,
        examination: Examination,
        out: PathName,
        *,
        paper: str | None = None,
        uploads: Inputs = (),
    ) -> tuple[str, ...]:
        """Write the PDF and give its warnings. Inputs that were bytes are needed as `uploads`."""
        check_output(self._store, Path(out), ".pdf")
        report = reporting.render(self._store, Path(out), [examination], None, paper, walk(uploads))
        write_bytes(Path(out), report.pdf)
        return report.warnings

    def original(self, sha256: str) -> bytes:
        """A stored file, checked against its hash."""
        return self._store.originals.read(sha256)

    def verify(self, head: str | None = None, *, progress: Progress | None = None) -> Verification:
        """Check the originals, the audit log and the tables, and that the log holds `head`."""
        return verification.verify(self._store, head, progress)

    def audit_log(self, case: str | None = None) -> list[audit.AuditEntry]:
        """Every change to the lab, or to one case, oldest first."""
        key = None if case is None else name_key(self.cases.get(case).number)
        with self._store.reading() as db:
            return list(audit.entries(db, key))

    def mark_synthetic(self) -> None:
        """Record for good that this lab holds synthetic writing, so that its reports say so."""
        with self._store.writing(create=True) as db:
            if not samples.is_synthetic(db):
                audit.record(db, "mark", mark="synthetic")

    def _questioned(self, inputs: Inputs, region: Sequence[int] | None) -> list[Request]:
        return [Request(source, as_region(region)) for source in walk(inputs, self.folder)]
