import io
import json
import random
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from recognition import InkModel, LetterModel
from recognition.modelfile import ModelFile
from recognition.support.errors import ModelError

KEPT = Path(__file__).parents[1] / "release" / "fixtures" / "format-1" / "models"
MODEL = ModelFile("test", "nothing", {"k": 3}, {"weights": np.arange(24.0).reshape(4, 6)})


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data))
        data[at : at + chance.choice([1, 1, 1, 8])] = chance.randbytes(chance.choice([1, 1, 1, 0]))
    return bytes(data)


def repacked(name, change):
    """The model with one member changed, in a zip whose own checksums are right."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(MODEL.to_bytes())) as old, zipfile.ZipFile(packed, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return packed.getvalue()


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::SyntaxWarning")
@pytest.mark.parametrize("member", [None, "model.json", "weights.npy"])
def test_a_fuzzed_model_is_refused_or_unchanged(member):
    chance, refused = random.Random(0), 0
    for _ in range(500):
        if member:
            data = repacked(member, lambda content: mutated(content, chance))
        else:
            data = mutated(MODEL.to_bytes(), chance)
        try:
            assert ModelFile.from_bytes(data, "test", "m").id == MODEL.id
        except ModelError as error:
            assert str(error).startswith("m: ")
            refused += 1
    assert refused > 400


def test_a_newer_model_is_refused():
    data = repacked("model.json", lambda text: json.dumps(json.loads(text) | {"format": 2}))
    with pytest.raises(ModelError, match="newer release"):
        ModelFile.from_bytes(data, "test", "m")


def with_first(array, value):
    array = array.astype(type(value))
    array.flat[0] = value
    return array


def with_cluster(name, **changes):
    def change(state):
        machines = state["machines"]
        return state | {"machines": machines | {name: machines[name] | changes}}

    return change


@pytest.mark.parametrize(
    ("name", "part", "change"),
    [
        ("ink-direction-knn", "prototypes", lambda array: with_first(array, np.nan)),
        ("ink-direction-knn", "prototypes", lambda array: with_first(array, 1e300)),
        ("ink-direction-knn", "prototypes", lambda array: with_first(array, 1j)),
        ("ink-direction-dtw", "classes", lambda array: with_first(array, 2**40)),
        ("ink-direction-knn", "state", lambda state: state | {"labels": [7, *state["labels"][1:]]}),
        ("ink-direction-dtw", "classes", lambda array: array[:0]),
        ("ink-three-layer", "points", lambda array: with_first(array, 1j)),
        ("ink-auto", "own_points", lambda array: with_first(array, 1e14)),
        ("ink-auto", "centres", lambda array: array[:1]),
        ("ink-primitive-svm", "state", with_cluster("B", features=1)),
        ("ink-primitive-svm", "state", with_cluster("B", classes=[])),
        ("ink-primitive-svm", "state", with_cluster("B", classes=[{}])),
        ("letters-os-elm", "deviation", lambda array: with_first(array, 0.0)),
        ("letters-auto", "labels", lambda labels: [None, *labels[1:]]),
        ("letters-elm", "reader", lambda _: None),
    ],
)
def test_what_no_fit_gives_is_refused_though_its_id_is_right(tmp_path, name, part, change):
    """Found by fuzzing: these gave confidences or labels that were none, or used all memory."""
    kind = name.partition("-")[0]
    model = ModelFile.load(KEPT / f"{name}.model", kind)
    field = "arrays" if part in model.arrays else "settings"
    parts = getattr(model, field)
    replace(model, **{field: parts | {part: change(parts[part])}}).save(tmp_path / "m")
    with pytest.raises(ModelError, match=r"(?i)train it again"):
        {"ink": InkModel, "letters": LetterModel}[kind].load(tmp_path / "m")
