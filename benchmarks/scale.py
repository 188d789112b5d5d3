"""Search time and memory as a lab grows. The enrolled vectors are SYNTHETIC, and for timing only.

python -m benchmarks.scale [PAGES ...]
"""

import hashlib
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.commands import run_command
from casefiles.known.index import Index
from casefiles.lab import Lab
from casefiles.pages.kinds import method_for
from casefiles.store import audit
from casefiles.store.cache import page_key
from casefiles.store.database import Store
from forensic.cleaning import prepare
from forensic.page import Page
from forensic.synthetic import synthetic_page

SIZES = (1_000, 10_000, 100_000)
PAGES_A_WRITER = 2
WARM_QUERIES = 5


def grow(store: Store, pages: int) -> None:
    """Fill the lab as enrolment would, but with shuffled vectors and without originals."""
    method = method_for("scan")
    model = method.describe(prepare(Page(synthetic_page(0))))
    with store.writing(create=True) as db:
        (start,) = db.execute("SELECT count(*) FROM samples").fetchone()
        (writers,) = db.execute("SELECT count(*) FROM writers").fetchone()
        hashes = {at: hashlib.sha256(b"%d" % at).hexdigest() for at in range(start, pages)}
        for at, sha256 in hashes.items():
            writer = writers + 1 + (at - start) // PAGES_A_WRITER
            name = f"synthetic {writer}"
            file = {"file": f"{at}.png", "sha256": sha256, "size": 0, "pages": 1, "kind": "scan"}
            page = {"page": 1, "region": "", "amount": model.amount, "warnings": []}
            who = {"writer": name, "key": name, "writer_id": writer}
            audit.record(db, "enroll", sample=at + 1, **file, **page, **who)
    cache, chance = Index(store, "scan", method).cache, np.random.default_rng(start)
    for sha256 in hashes.values():
        cache.put(page_key(sha256, 1, ""), replace(model, vector=chance.permutation(model.vector)))


def warm_seconds(folder: Path, questioned: Path) -> list[float]:
    """By the clock, and of CPU."""
    lab = Lab(folder)
    times = []
    for _ in range(1 + WARM_QUERIES):
        start, cpu = time.perf_counter(), time.process_time()
        best = lab.identify(questioned).questioned[0].candidates[0]
        times.append((time.perf_counter() - start, time.process_time() - cpu))
    if best.writer != "drawn 1":
        raise SystemExit(f"The search put {best.writer} first, not the page's writer.")
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def main(sizes: list[int]) -> None:
    print("Synthetic vectors. A query includes reading its page.")
    print("pages    cold s  cold CPU s  cold MB  warm s  warm CPU s  enrol one s  cold / smallest")
    with tempfile.TemporaryDirectory() as scratch:
        folder, questioned, extra = (Path(scratch, name) for name in ("lab", "q.png", "k.png"))
        Image.fromarray(synthetic_page(1, seed=1)).save(questioned)
        smallest = None
        for step, size in enumerate(sorted(sizes)):
            grow(Store(folder), size - 1)
            Image.fromarray(synthetic_page(1 + step)).save(extra)
            writer = f"drawn {1 + step}"
            enrol = run_command("enroll", extra, "--writer", writer, "--lab", folder)
            cold = run_command("identify", questioned, "--lab", folder)
            warm, warm_cpu = warm_seconds(folder, questioned)
            smallest = smallest or cold.seconds
            print(
                f"{size:<8,} {cold.seconds:6.2f} {cold.cpu_seconds:11.2f} {cold.megabytes:8.0f} "
                f"{warm:7.3f} {warm_cpu:11.3f} {enrol.seconds:12.2f} "
                f"{cold.seconds / smallest:16.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or list(SIZES))
