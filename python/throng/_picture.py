"""Pictures, and what they are to show."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native


class PictureOptions(TypedDict, total=False):
    """As the options of `throng run`. Unless one places the camera, the scenario's view does."""

    size: tuple[int, int]
    """In pixels; (1280, 720) by default."""
    camera: Literal["orbit", "top"]
    zoom: float
    """How many times nearer than the view of the whole scene."""
    look_at: tuple[float, float]
    yaw: float
    """Degrees by which the camera has gone round, anticlockwise."""
    pitch: float
    """Degrees above the horizon."""
    floor: str
    """No floor above this one shows."""
    lift: float
    """The floors' heights are drawn so many times as great."""
    follow: int
    """The id of an agent to keep in the middle."""
    colour: str
    """What the agents' colours show, such as "speed" or "density"."""
    layers: Sequence[str]
    """Such as "trails" or "heat"."""
    effects: Sequence[str]
    """Such as "shadows"; `[]` gives a plain frame."""
    light: Literal["day", "sunset", "night"]
    caption: bool
    """`False` leaves out the strip with the scale bar and the legend."""
    coordinates: bool
    """Marks the coordinates of the ground along the left and the lower edge."""


def native_options(options: Mapping[str, object]) -> dict[str, object]:
    known = PictureOptions.__optional_keys__
    for name in options.keys() - known:
        raise ValueError(
            f"{name}: no such option; those of pictures are {', '.join(sorted(known))}"
        )
    camera = options.get("camera")
    if camera not in (None, "orbit", "top"):
        raise ValueError(f'camera: expected "orbit" or "top", not {camera!r}')
    lists = {name: options.get(name) for name in ("layers", "effects")}
    lists = {name: [words] if isinstance(words, str) else words for name, words in lists.items()}
    return {**options, **lists, "from_top": None if camera is None else camera == "top"}


class Picture:
    """A frame with its legend. It shows in a notebook."""

    def __init__(self, native: _native.Picture) -> None:
        self._native = native

    @property
    def pixels(self) -> NDArray[np.uint8]:
        """Red, green and blue, with the shape (height, width, 3)."""
        width, height = self._native.size()
        rgba = np.frombuffer(self._native.pixels(), dtype=np.uint8).reshape(height, width, 4)
        return rgba[:, :, :3].copy()

    def write(self, path: _arguments.Path) -> None:
        """As a PNG, which carries the scenario."""
        self._native.write(_arguments.path("path", path))
        ending = os.path.splitext(path)[1]
        if ending.lower() not in ("", ".png"):
            warning = f"{path} is written as PNG, although its name ends in {ending}; name it .png"
            warnings.warn(warning, stacklevel=2)

    def _repr_png_(self) -> bytes:
        return self._native.to_png()

    def __repr__(self) -> str:
        return "<throng.Picture of {} x {} pixels>".format(*self._native.size())
