"""What a run to the end gives."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._agents import Agents
from ._system import optional

if TYPE_CHECKING:
    import pandas
    import pedpy


@dataclass(frozen=True, eq=False)
class Result:
    """The summary of a run, its measurements over time, and with `fps` its trajectories."""

    summary: dict[str, Any] = field(repr=False)
    """What `throng run --json` prints."""
    series: dict[str, NDArray[np.float64]] = field(repr=False)
    """The columns of `throng run --series`, with NaN where one has no value."""
    fps: float | None
    """Frames a second; frame k is the time k / fps."""
    agents: Agents = field(repr=False)
    """A row for each agent in each frame."""
    frame: NDArray[np.int64] = field(repr=False)
    """The frame of each of those rows."""

    def _rate(self) -> float:
        if self.fps is None:
            raise ValueError("this run kept no trajectories; give it a rate, as in `run(fps=10)`")
        return self.fps

    def to_pandas(self) -> pandas.DataFrame:
        """The trajectories, with a row for each agent in each frame."""
        fps, table = self._rate(), self.agents.to_pandas()
        table.insert(1, "frame", self.frame)
        table.insert(2, "time", self.frame / fps)
        return table

    def to_pedpy(self, floor: str | None = None) -> pedpy.TrajectoryData:
        """The trajectories. PedPy knows one level, so of a building `floor` picks one."""
        library, table = optional("pedpy"), self.to_pandas()
        if floor is not None:
            names = list(table.floor.cat.categories)
            if floor not in names:
                raise ValueError(
                    f"floor: `{floor}` is unknown; expected one of: {', '.join(names)}"
                )
            table = table[table.floor == floor]
        table = table[["id", "frame", "x", "y"]].astype({"id": np.int64}).reset_index(drop=True)
        return library.TrajectoryData(data=table, frame_rate=self._rate())
