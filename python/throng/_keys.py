"""A scenario's keys, with Python's values written as in TOML."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence

import numpy as np

# What the keys that take bare coordinates take a geometry as.
_COORDINATES = {"point", "points", "line", "queue", "tour", "path", "look_at"}
_DEEPEST = 32


def written(keys: Mapping[str, object]) -> list[tuple[str, str]]:
    if not isinstance(keys, Mapping):
        raise ValueError(f"expected a dict of keys and their values, not {keys!r}")
    return [(str(key), _toml(it, str(key), 0)) for key, it in keys.items()]


def given(keys: Mapping[str, object]) -> dict[str, object]:
    """Without those whose value is `None`."""
    return {str(key): value for key, value in keys.items() if value is not None}


def _toml(value: object, place: str, depth: int) -> str:
    if depth > _DEEPEST:
        raise ValueError(f"{place[:80]}: it is nested more than {_DEEPEST} deep")
    if hasattr(value, "__geo_interface__"):
        value = _shape(value, place)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    match value:
        case bool() | str():
            return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
        case int() if abs(value) < 2**63:
            return str(int(value))
        case float() if math.isfinite(value):
            return repr(float(value))
        case int() | float():
            raise ValueError(f"{place}: {value} is not a finite number of 64 bits")
        case Mapping():
            entries = (
                f"{_toml(key, place, 0)} = {_toml(it, f'{place}.{key}', depth + 1)}"
                for key, it in given(value).items()
            )
            return "{" + ", ".join(entries) + "}"
        case Sequence() if not isinstance(value, bytes):
            items = (_toml(it, f"{place}[{index}]", depth + 1) for index, it in enumerate(value))
            return "[" + ", ".join(items) + "]"
    raise ValueError(f"{place}: a scenario cannot hold {value!r}")


def _shape(geometry: object, place: str) -> object:
    """What a Shapely geometry is under some key: its coordinates, its WKT, or a table of either."""
    shape = getattr(geometry, "__geo_interface__")  # noqa: B009
    kind, key = shape["type"], re.split(r"[.\[]", place)[-1].lower()
    coordinates = shape.get("coordinates", ())
    if kind == "LineString" and len(coordinates) == 2 and key not in _COORDINATES - {"line"}:
        name, inner = "line", [number for end in coordinates for number in end]
    elif kind in ("Point", "MultiPoint", "LineString"):
        name, inner = "point" if kind == "Point" else "points", coordinates
    elif kind in ("Polygon", "MultiPolygon", "GeometryCollection") and hasattr(geometry, "wkt"):
        name, inner = "wkt", geometry.wkt
    else:
        raise ValueError(f"{place}: a {kind} is no region, point or line that a scenario takes")
    if name == "point" and key in ("start", "points"):
        name, inner = "points", [inner]
    return inner if key in _COORDINATES or key == "wkt" else {name: inner}
