"""Samples written in any format."""

import gzip
from collections.abc import Callable, Sequence
from pathlib import Path

from recognition.ink.formats import columns, inkml_writer, jsonl, pictures, unipen_writer
from recognition.ink.formats.movements import consistent
from recognition.ink.sample import Ink
from recognition.support.errors import InputError, UsageError
from recognition.support.files import write_bytes

# Each format's usual suffix.
WRITE_FORMATS = {
    "jsonl": ".jsonl",
    "unipen": ".unipen",
    "inkml": ".inkml",
    **dict.fromkeys(columns.LAYOUTS, ".txt"),
    "svg": ".svg",
    "png": ".png",
}
_BY_SUFFIX = {suffix: name for name, suffix in WRITE_FORMATS.items() if suffix != ".txt"}
_BY_SUFFIX |= {".unp": "unipen", ".dat": "unipen", ".xml": "inkml"}
_MANY_SAMPLES: dict[str, Callable[[Sequence[Ink]], str]] = {
    "jsonl": jsonl.encode,
    "unipen": unipen_writer.encode,
    "inkml": inkml_writer.encode,
}


def format_of(path: Path, format: str | None = None) -> str:
    """The format that was named, else the one that the file's suffix stands for."""
    format = format or _BY_SUFFIX.get(Path(path.name.lower().removesuffix(".gz")).suffix)
    if format not in WRITE_FORMATS:
        problem = f"'{format}' is not a format" if format else "its name does not tell the format"
        raise UsageError(f"{path}: {problem}. Give one of {', '.join(WRITE_FORMATS)} with --to.")
    return format


def encode_ink(samples: Sequence[Ink], format: str = "jsonl") -> list[bytes]:
    """One file's content, or one for each sample where the format holds only one."""
    samples = list(map(consistent, samples))
    if format in _MANY_SAMPLES:
        return [_MANY_SAMPLES[format](samples).encode()]
    if format == "png":
        return [pictures.png(ink) for ink in samples]
    if format == "svg":
        return [pictures.svg(ink).encode() for ink in samples]
    return [columns.encode(ink, format).encode() for ink in samples]


def write_ink(samples: Sequence[Ink], path: Path | str, format: str | None = None) -> list[Path]:
    """Write the samples and return the files, numbered if the format holds one sample each.

    Args:
        samples: What to write.
        path: The file. Its suffix chooses the format, and `.gz` compresses it.
        format: The name of a format, to overrule the suffix.
    """
    path = Path(path)
    format = format_of(path, format)
    try:
        contents = encode_ink(samples, format)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    packed = path.suffix.lower() == ".gz"
    paths = output_paths(path, format, len(samples))
    for target, content in zip(paths, contents, strict=True):
        write_bytes(target, gzip.compress(content, mtime=0) if packed else content)
    return paths


def output_paths(path: Path, format: str, count: int) -> list[Path]:
    """The files that `count` samples are written to."""
    if count == 1 or format in _MANY_SAMPLES:
        return [path]
    suffix = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
    stem, width = path.name.removesuffix(suffix), len(str(count))
    return [path.with_name(f"{stem}-{index:0{width}}{suffix}") for index in range(1, count + 1)]
