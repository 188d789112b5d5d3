"""Records to JSON and back, led by their type annotations."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

Record = TypeVar("Record")

_field_types = cache(get_type_hints)


def to_json(value: Any, indent: int | None = None) -> str:
    """The same value always gives the same text."""
    return json.dumps(
        value, default=_plain, ensure_ascii=False, sort_keys=True, allow_nan=False, indent=indent
    )


def to_plain(record: Any) -> Any:
    """A record as dictionaries, lists, text and numbers."""
    return json.loads(json.dumps(record, default=_plain))


def from_plain(kind: type[Record], value: Any) -> Record:
    """The record that `to_plain` was given. Fields added since then take their defaults."""
    return _rebuilt(kind, value)


def to_bytes(record: Any) -> bytes:
    """JSON in which every array keeps its type, its shape and its very bits."""
    return json.dumps(record, default=_exact).encode()


def from_bytes(kind: type[Record], data: bytes) -> Record:
    return _rebuilt(kind, json.loads(data, object_hook=_array))


def _exact(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return _plain(value)
    return {
        "dtype": value.dtype.str,
        "shape": value.shape,
        "base64": b64encode(value.tobytes()).decode(),
    }


def _array(value: dict[str, Any]) -> Any:
    if "base64" not in value:
        return value
    return np.frombuffer(b64decode(value["base64"]), value["dtype"]).reshape(value["shape"]).copy()


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return value.tolist() if hasattr(value, "tolist") else dict(value)


def _rebuilt(kind: Any, value: Any) -> Any:
    if value is None:
        return None
    if get_origin(kind) is UnionType:
        return _rebuilt(get_args(kind)[0], value)
    if get_origin(kind) is tuple:
        return tuple(_rebuilt(get_args(kind)[0], each) for each in value)
    if get_origin(kind) is Mapping:
        return {key: _rebuilt(get_args(kind)[1], each) for key, each in value.items()}
    if hasattr(kind, "_fields"):  # A named tuple.
        return kind(*value)
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: _rebuilt(types[name], each) for name, each in value.items()})
    return value
