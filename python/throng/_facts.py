"""What a simulation tells of its scenario, and of what it has measured."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._system import optional

if TYPE_CHECKING:
    import pedpy
    import shapely


@dataclass(frozen=True)
class Parameter:
    """A number or a switch that `Simulation.set` can change while the run goes on."""

    key: str
    value: float
    default: float
    low: float
    high: float
    unit: str
    is_switch: bool
    help: str


class Measurements(dict[str, float | None]):
    """The figures at one moment, by the names of the columns of `throng run --series`."""

    def __init__(self, moment: _native.Measurements, since: Measurements | None) -> None:
        super().__init__(moment.figures(None if since is None else since._moment))
        self._moment: _native.Measurements = moment

    def __reduce__(self) -> tuple[object, ...]:
        """A copy, or one that is sent to another process, is a plain dict."""
        return dict, (dict(self),)


@dataclass(frozen=True, eq=False)
class Geometry:
    """Where people can walk on one floor, with all doors open."""

    polygons: list[list[NDArray[np.float64]]]
    """For each piece its outline and then its holes, each with the shape (n, 2)."""

    def to_shapely(self) -> shapely.Polygon | shapely.MultiPolygon:
        """A polygon, unless there are several pieces."""
        library = optional("shapely")
        pieces = [library.Polygon(outline, holes) for outline, *holes in self.polygons]
        whole = pieces[0] if len(pieces) == 1 else library.MultiPolygon(pieces)
        return cast("shapely.Polygon | shapely.MultiPolygon", whole)

    def to_pedpy(self) -> pedpy.WalkableArea:
        """PedPy takes only ground that is one piece."""
        if len(self.polygons) != 1:
            raise ValueError(
                f"the ground is {len(self.polygons)} pieces, and PedPy takes one; "
                "pick it from `to_shapely().geoms`"
            )
        return optional("pedpy").WalkableArea(self.to_shapely())
