"""What is fuzzed. A trial may be refused with one of our errors, and must otherwise be sound."""

import json
from dataclasses import asdict
from functools import cache
from pathlib import Path

import numpy as np

from casefiles.known.manifest import parse_manifest
from forensic.loading import read_page
from recognition.ink.formats import WRITE_FORMATS, encode_ink, parse_ink
from recognition.ink.recognisers import load_recogniser
from recognition.letters import LetterModel
from recognition.support.archives import ZIP_MARKS
from tests.fuzzing import seeds
from tests.fuzzing.mutations import in_bytes, in_model, in_pdf, in_text, in_zip

_KEPT = Path(__file__).parents[1] / "release" / "fixtures" / "format-1"
_made = cache(lambda maker: maker())


def ink(chance, file):
    file.write_bytes(data := in_text(chance.choice(_made(seeds.ink_files)), chance))
    samples = parse_ink(data, "trial", parts=chance.random() < 0.3)
    assert all(np.isfinite(stroke).all() for each in samples for stroke in each.strokes)
    encode_ink(samples, chance.choice(list(WRITE_FORMATS)))
    again = parse_ink(encode_ink(samples)[0], "written back")
    assert len(again) == len(samples)


def pdf(chance, file):
    mutate = in_pdf if chance.random() < 0.85 else in_bytes
    file.write_bytes(data := mutate(chance.choice(_made(seeds.pdfs)), chance))
    page = read_page(data, "trial")
    assert page.grey.size and all(0 < dpi < np.inf for dpi in page.dpi or ())
    json.dumps([dict(step.settings) for step in page.steps], allow_nan=False)


def manifest(chance, file):
    seed = chance.choice(_made(seeds.manifests))
    mutate = in_zip if seed.startswith(ZIP_MARKS) else in_text
    file.write_bytes(data := (mutate if chance.random() < 0.9 else in_bytes)(seed, chance))
    for row in parse_manifest(data, "trial"):
        assert row.problem or (row.file and row.writer)
        json.dumps(asdict(row), ensure_ascii=False).encode()


def model(chance, file):
    seed = chance.choice(sorted(_KEPT.glob("models/*.model")))
    kind = seed.name.partition("-")[0]
    file.write_bytes(in_model(seed.read_bytes(), chance, kind))
    if kind == "ink":
        samples = parse_ink((_KEPT / "symbols.jsonl").read_bytes(), "symbols")
        answers = load_recogniser(file).recognize(chance.sample(samples, 3))
    else:
        answers = LetterModel.load(file).recognize([np.tri(20, dtype=bool), np.eye(9) > 0])
    for candidate in (each for answer in answers for each in answer.candidates):
        assert isinstance(candidate.label, str) and 0 <= candidate.confidence <= 1.001


TARGETS = {target.__name__: target for target in (ink, pdf, manifest, model)}
