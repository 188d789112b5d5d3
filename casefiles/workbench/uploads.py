"""Files on their way in or out, known by their SHA-256 and by nothing else."""

import hashlib
import tempfile
import threading
from functools import partial

from casefiles.batch import Source
from casefiles.lab import Lab
from recognition.support.errors import InputError

MAX_UPLOAD_BYTES = 8 * 2**30


class Uploads:
    """They lie in one temporary file without a name, which goes however the process ends."""

    def __init__(self, lab: Lab) -> None:
        self._lab = lab
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._places: dict[str, tuple[int, int]] = {}
        self._end = 0
        self._lock = threading.Lock()

    def put(self, data: bytes) -> str:
        sha256 = hashlib.sha256(data).hexdigest()
        with self._lock:
            if sha256 not in self._places:
                self._append(data)
                self._places[sha256] = (self._end, len(data))
                self._end += len(data)
        return sha256

    def read(self, sha256: str) -> bytes:
        """A file held here, or else one of the lab's originals."""
        with self._lock:
            if place := self._places.get(sha256):
                self._file.seek(place[0])
                return self._file.read(place[1])
        if not self._lab.has_original(sha256):
            raise InputError(
                f"No file with the SHA-256 {sha256} is here. Upload it again, or verify the lab."
            )
        return self._lab.original(sha256)

    def source(self, name: str, sha256: str) -> Source:
        return Source(name, fetch=partial(self.read, sha256))

    def close(self) -> None:
        with self._lock:
            self._places.clear()
            self._file.close()

    def _append(self, data: bytes) -> None:
        if self._end + len(data) > MAX_UPLOAD_BYTES:
            raise InputError(
                f"This workbench has taken its limit of {MAX_UPLOAD_BYTES // 2**30} GB of files. "
                "Stop it and start it again to go on."
            )
        try:
            self._file.seek(self._end)
            rest = memoryview(data)
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            raise InputError(
                f"The file cannot be held ({error.strerror}). "
                f"Free some space in {tempfile.gettempdir()}."
            ) from error
