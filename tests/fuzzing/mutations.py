"""Ways to spoil a sound file. Most keep its outer form, so that they reach past the first check."""

import io
import re
import zipfile
from dataclasses import replace

import numpy as np
import pikepdf

from recognition.modelfile import ModelFile
from tests.office import zipped

_NUMBERS = (0, -1, 1, 2, 7, 255, 65536, 10**6, 2**31, -(2**31), 10**14, 0.5, 1e-9)
_TEXTS = [str(n).encode() for n in (*_NUMBERS, 2**64, 1e308, 1e-320, "1e999", "nan", "9" * 5000)]
_TEXTS += [b"", b"null", b"[]", b"{}", b'"', b"'", b"*", b"?", b"#", b"\0", b"\xff", b"\n", b"-"]
_TEXTS += [b'"\\ud800"', "²".encode(), "൩".encode(), b"true", b"#FF"]
_TOKEN = re.compile(rb"-?\d+\.?\d*|[^\W\d]+|\s+|.", re.DOTALL)


def in_text(data, chance):
    """Words are changed for words, numbers for extremes; runs are cut, moved or repeated."""
    tokens = _TOKEN.findall(data) or [b""]
    for _ in range(chance.choice([1, 1, 2, 4])):
        words = [at for at, token in enumerate(tokens) if token[-1:].isalnum()] or [0]
        at, kind = chance.choice(words), chance.random()
        if kind < 0.5:
            tokens[at] = chance.choice(_TEXTS)
        elif kind < 0.75:
            tokens[at] = tokens[chance.choice(words)]
        else:
            runs = re.split(rb"(?=<[^/])|(?<=\n)|(?<=,)", b"".join(tokens))
            first, second = chance.randrange(len(runs)), chance.randrange(len(runs))
            runs[first] = chance.choice([b"", runs[first] + runs[second], runs[first] * 30])
            tokens = _TOKEN.findall(b"".join(runs)) or [b""]
    return b"".join(tokens)


def in_bytes(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice([1, 1, 1, 8])] = chance.randbytes(chance.choice([1, 1, 1, 0]))
    return bytes(data)


def in_zip(data, chance):
    """One member is changed, and the archive's own checksums are right."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice(sorted(members))
    members[name] = (in_text if name.endswith(("xml", "rels")) else in_bytes)(members[name], chance)
    return zipped(members, zipfile.ZIP_STORED)


def in_pdf(data, chance):
    """Entries and page content are changed, and the index of objects is right."""
    with pikepdf.open(io.BytesIO(data)) as pdf:
        objects = [each for each in pdf.objects if isinstance(each, pikepdf.Object)]
        slots = [slot for each in objects for slot in _slots(each, 0)]
        for _ in range(chance.randint(1, 3)):
            holder, key = chance.choice(slots)
            if key is None:
                holder.write(in_text(holder.read_raw_bytes(), chance))
            else:
                other = chance.choice([*objects, [], "text", pikepdf.Name.None_])
                holder[key] = chance.choice(_NUMBERS) if chance.random() < 0.8 else other
        saved, untouched = io.BytesIO(), pikepdf.StreamDecodeLevel.none
        try:
            pdf.save(saved, compress_streams=False, stream_decode_level=untouched)
        except (pikepdf.PdfError, RuntimeError):
            return in_bytes(data, chance)
        return saved.getvalue()


def _slots(holder, depth):
    if isinstance(holder, pikepdf.Stream) and "/Width" not in holder:
        yield from [(holder, None)] * 8
    if isinstance(holder, pikepdf.Array):
        entries = enumerate(holder)
    elif isinstance(holder, pikepdf.Dictionary | pikepdf.Stream):
        entries = [(key, value) for key, value in holder.items() if key != "/Length"]
    else:
        return
    for key, value in entries:
        yield holder, key
        if depth < 3 and isinstance(value, pikepdf.Object) and not value.is_indirect:
            yield from _slots(value, depth + 1)


def in_model(data, chance, kind):
    """A setting or an array is changed, and the model's id is right."""
    model = ModelFile.from_bytes(data, kind, "seed")
    if chance.random() < 0.5 or not model.arrays:
        return replace(model, settings=_in_setting(model.settings, chance)).to_bytes()
    name = chance.choice(sorted(model.arrays))
    array = np.atleast_1d(model.arrays[name])
    one = array.astype(float if array.dtype.kind == "f" else np.int64)
    extremes = (np.nan, np.inf, 1e300) * (array.dtype.kind == "f")
    if one.size:
        one.flat[chance.randrange(one.size)] = chance.choice(_NUMBERS + extremes)
    shapes = [array[:0], array[:1], array[:-1], array.T, array.ravel(), array[None], array * 0]
    changed = chance.choice([*[one] * 6, *shapes, array.astype("U3"), array.astype(complex)])
    return replace(model, arrays={**model.arrays, name: changed}).to_bytes()


def _in_setting(value, chance):
    if value and isinstance(value, dict | list) and chance.random() < 0.92:
        value = value.copy()
        key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = _in_setting(value[key], chance)
        if chance.random() < 0.05:
            del value[key]
        return value
    return chance.choice([*_NUMBERS, None, "", "x", [], {}, [[]], float("nan"), float("inf"), True])
