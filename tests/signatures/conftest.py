import io
from functools import cache

import pytest
from PIL import Image

from casefiles import Lab, Source
from forensic.synthetic.signature import synthetic_signature, synthetic_trace
from recognition import write_ink

drawn = cache(synthetic_signature)


def picture(pixels, name="signature.png", **options):
    data = io.BytesIO()
    Image.fromarray(pixels).save(data, "PNG", compress_level=1, **options)
    return Source(name, data.getvalue())


def on_paper(signer, seed, simulated=False):
    name = f"{'simulation' if simulated else 'signature'}-{signer}-{seed}.png"
    return picture(drawn(signer, seed, simulated), name)


def specimens(signer=0, count=5):
    return [on_paper(signer, seed) for seed in range(count)]


def save_trace(path, ink):
    path.parent.mkdir(parents=True, exist_ok=True)
    write_ink([ink], path)
    return path


def save_population(folder, signers, simulations=2):
    """From a tablet, which is quick to draw."""
    for signer in signers:
        for origin, count in (("genuine", 7), ("simulated", simulations)):
            for seed in range(count):
                ink = synthetic_trace(signer, seed, origin == "simulated")
                save_trace(folder / f"s{signer}" / origin / f"{seed}.jsonl", ink)
    return folder


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr("casefiles.batch.runner.Workers._backend_for", lambda *_: None)


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path / "lab", jobs=1)


@pytest.fixture
def weigh(lab):
    """The comparison of each questioned signature with some specimens."""

    def call(questioned, known=None):
        made = lab.compare(questioned, known={"signer": known or specimens()}, kind="signature")
        assert [page.reason for page in made.questioned] == [None] * len(made.questioned)
        return [page.comparisons[0] for page in made.questioned]

    return call
