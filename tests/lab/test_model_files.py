import io
import json
import random
import zipfile

import numpy as np
import pytest

from recognition.modelfile import ModelFile
from recognition.support.errors import ModelError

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
