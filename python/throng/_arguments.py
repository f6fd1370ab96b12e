"""Arrays and numbers as users give them, checked and brought into the native module's shapes."""

import operator
import os
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

Path = str | os.PathLike[str]


def _numbers(name: str, given: object) -> NDArray[np.generic]:
    try:
        array = np.asarray(given)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}: expected an array of numbers; {error}") from None
    if array.size and array.dtype.kind not in "iuf":
        hint = "; index `agents.id` with a mask" if array.dtype.kind == "b" else ""
        raise ValueError(f"{name}: expected numbers, not {array.dtype}{hint}")
    if np.ma.is_masked(given):
        raise ValueError(f"{name}: some entries are masked")
    return array


def ids(given: ArrayLike) -> NDArray[np.uint32]:
    """One id, or a row of them."""
    array = np.atleast_1d(_numbers("ids", given))
    if array.ndim != 1:
        raise ValueError(f"ids: expected the shape (n,), not {array.shape}")
    with np.errstate(invalid="ignore"):
        whole = array.astype(np.uint32)
    wrong = np.flatnonzero(whole != array)
    if wrong.size:
        raise ValueError(f"ids[{wrong[0]}]: there is no agent {array[wrong[0]]}")
    return whole


def points(name: str, given: object, count: int | None = None) -> NDArray[np.float64]:
    """As x, y, x, y. A single point stands for all `count` of them."""
    geometry = getattr(given, "__geo_interface__", None)
    is_points = geometry is not None and geometry["type"] in ("Point", "MultiPoint")
    array = _numbers(name, geometry["coordinates"] if geometry and is_points else given)
    if array.shape == (2,):
        array = np.broadcast_to(array, (1 if count is None else count, 2))
    elif array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2 or count not in (None, len(array)):
        rows = "n" if count is None else count
        raise ValueError(f"{name}: expected the shape ({rows}, 2) or (2,), not {array.shape}")
    return np.ascontiguousarray(array, dtype=np.float64).ravel()


def one_each(name: str, given: ArrayLike, count: int) -> NDArray[np.float64]:
    """A single number stands for all."""
    array = _numbers(name, given)
    if array.shape not in ((), (count,)):
        raise ValueError(f"{name}: expected a number or the shape ({count},), not {array.shape}")
    return np.ascontiguousarray(np.broadcast_to(array, (count,)), dtype=np.float64)


def count(name: str, given: SupportsIndex) -> int:
    if isinstance(given, SupportsIndex) and operator.index(given) >= 0:
        return operator.index(given)
    raise ValueError(f"{name}: expected a whole number that is not negative, not {given!r}")


def word(name: str, given: object) -> str:
    if isinstance(given, str):
        return given
    raise ValueError(f"{name}: expected a name, not {given!r}")


def flag(name: str, given: object) -> bool:
    if isinstance(given, bool | np.bool_):
        return bool(given)
    raise ValueError(f"{name}: expected True or False, not {given!r}")


def path(name: str, given: object) -> Path:
    if isinstance(given, str | os.PathLike):
        return given
    raise ValueError(f"{name}: expected a path, not {given!r}")
