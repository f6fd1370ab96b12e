"""The agents at one moment."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from ._system import optional

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Agents:
    """A row for each agent, in the order of their ids. The arrays are copies, and yours to keep."""

    id: NDArray[np.int32]
    """No id is used twice in a run."""
    group: NDArray[np.int32]
    """An index into `Simulation.groups`."""
    party: NDArray[np.int32]
    """The id of the first member of its party; its own if it walks alone."""
    position: NDArray[np.float64]
    """Metres east and north, with the shape (n, 2)."""
    velocity: NDArray[np.float64]
    """Metres a second over the last step, with the shape (n, 2)."""
    heading: NDArray[np.float64]
    """Unit vectors, with the shape (n, 2)."""
    radius: NDArray[np.float64]
    """Metres."""
    desired_speed: NDArray[np.float64]
    """Metres a second, before `pace`."""
    floor: NDArray[np.int32]
    """An index into `Simulation.floors`."""
    height: NDArray[np.float64]
    """Metres above the ground floor."""
    activity: NDArray[np.int32]
    """What each agent is doing, as an index into `activities`."""
    target: NDArray[np.float64]
    """The point, or the nearest part of the region, that each is bound for now; NaN for none."""
    target_floor: NDArray[np.int32]
    """An index into `Simulation.floors`, or -1 without a target."""
    state: NDArray[np.float32]
    """What the behaviour's `update` last returned, or zeros, with the shape (n, 4)."""
    activities: tuple[str, ...] = field(repr=False)
    """The names of the activities, such as "walking" and "queuing"."""
    _names: tuple[list[str], list[str]] = field(repr=False)

    def __len__(self) -> int:
        return len(self.id)

    def to_pandas(self) -> pandas.DataFrame:
        """With the columns of a CSV of trajectories. Groups, floors and activities are names."""
        library = optional("pandas")
        groups, floors = self._names
        columns = {
            "id": self.id,
            "x": self.position[:, 0],
            "y": self.position[:, 1],
            "vx": self.velocity[:, 0],
            "vy": self.velocity[:, 1],
            "group": library.Categorical.from_codes(self.group, groups),
            "z": self.height,
            "floor": library.Categorical.from_codes(self.floor, floors),
            "heading_x": self.heading[:, 0],
            "heading_y": self.heading[:, 1],
            "radius": self.radius,
            "desired_speed": self.desired_speed,
            "activity": library.Categorical.from_codes(self.activity, list(self.activities)),
            "target_x": self.target[:, 0],
            "target_y": self.target[:, 1],
            "party": self.party,
        }
        return cast("pandas.DataFrame", library.DataFrame(columns))
