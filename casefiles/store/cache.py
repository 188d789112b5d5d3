"""Each page's entry under one method and model.

Everything here can be rebuilt from the originals. So a row whose checksum fails is simply absent,
a damaged file is started afresh, and a cache that cannot be written is done without.
"""

import hashlib
import re
import sqlite3
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np

from casefiles.store.database import primary_code
from forensic.methods.protocol import Entry
from forensic.page import Capture

# An entry, or the reason why the method can make none of the page.
Cached = Entry | str

_BUSY_SECONDS = 10
_TABLE = "CREATE TABLE IF NOT EXISTS entries (page TEXT PRIMARY KEY, entry BLOB, checksum INTEGER)"
# The types of the vector and the zones, the vector's length (0 for a reason), zones, amount,
# and the capture (zeros for none).
_HEADER = struct.Struct("<4s4sIId3d")
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def page_key(sha256: str | None, page: int, region: str) -> str:
    return f"{sha256} {page} {region}"


class FeatureCache:
    def __init__(self, folder: Path, method: str, model_id: str) -> None:
        name = f"{method}-{model_id}"
        if not re.fullmatch(r"[a-z0-9._-]{1,100}", name):
            name = f"{method}-{hashlib.sha256(model_id.encode()).hexdigest()[:16]}"
        self.path = folder / f"{name}.sqlite"
        # In every checksum, so that rows cannot pass for another model's or another layout's.
        self._salt = zlib.crc32(f"{name} {_HEADER.format}".encode())

    def put(self, key: str, entry: Cached) -> bool:
        """Whether it could be kept."""
        packed = _packed(entry)
        for _ in range(2):  # The first try may only find and remove a damaged file.
            with self._forgiving():
                self.path.parent.mkdir(exist_ok=True)
                with closing(self._connect()) as db:
                    db.execute("PRAGMA page_size = 65536")
                    db.execute("PRAGMA synchronous = OFF")
                    db.execute(_TABLE)
                    row = (key, packed, self._checksum(key.encode(), packed))
                    db.execute("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", row)
                return True
        return False

    def read(self, keys: Iterable[str] | None = None) -> Iterator[tuple[str, Cached]]:
        """The sound rows among these, or among all."""
        if not self.path.is_file():
            return
        query = "SELECT CAST(page AS BLOB), CAST(entry AS BLOB), checksum FROM entries"
        with self._forgiving(), closing(self._connect()) as db:
            rows: Iterable[tuple[bytes, bytes, int]] = (
                db.execute(query)
                if keys is None
                else (row for key in keys for row in db.execute(f"{query} WHERE page = ?", (key,)))
            )
            for key, packed, checksum in rows:
                if key and packed and checksum == self._checksum(key, packed):
                    yield key.decode(), _unpacked(packed)

    def clear(self) -> bool:
        """False if the file stays, as it does on Windows while another program has it open."""
        for path in (self.path, self.path.with_name(f"{self.path.name}-journal")):
            with suppress(OSError):
                path.unlink()
        return not self.path.exists()

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, timeout=_BUSY_SECONDS, isolation_level=None)

    def _checksum(self, key: bytes, packed: bytes) -> int:
        return zlib.crc32(packed, zlib.crc32(key, self._salt))

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            # A file without its table may be one that another process is just making.
            if primary_code(error) in _DAMAGE and "no such table" not in str(error):
                self.clear()
        except UnicodeDecodeError:  # SQLite's complaint quoted damaged bytes.
            self.clear()
        except OSError:
            pass


def _packed(entry: Cached) -> bytes:
    if isinstance(entry, str):
        return _HEADER.pack(b"", b"", 0, 0, 0, 0, 0, 0) + entry.encode()
    arrays = (entry.vector, entry.zones)
    types = (array.dtype.str.encode().ljust(4) for array in arrays)
    header = _HEADER.pack(*types, *map(len, arrays), entry.amount, *(entry.capture or (0, 0, 0)))
    return header + b"".join(array.tobytes() for array in arrays)


def _unpacked(packed: bytes) -> Cached:
    vector_type, zone_type, length, zones, amount, *capture = _HEADER.unpack_from(packed)
    if not length:
        return packed[_HEADER.size :].decode()
    vector = np.frombuffer(packed, vector_type.strip(), length, _HEADER.size)
    rest = np.frombuffer(packed, zone_type.strip(), zones * length, _HEADER.size + vector.nbytes)
    captured = Capture(*capture) if any(capture) else None
    return Entry(vector, rest.reshape(zones, length), amount, captured)
