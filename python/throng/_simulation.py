"""A scenario under way."""

import json
import time
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _keys, _native
from ._agents import Agents
from ._arguments import Path
from ._facts import Geometry, Measurements, Parameter
from ._picture import Picture, PictureOptions, native_options
from ._progress import Report, reporter
from ._result import Result
from ._state import State

# Seconds for which the GPU is given steps before Ctrl-C is looked for again.
_GLANCE = 0.1


def _warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, stacklevel=3)


def _floor(floor: str | None) -> str | None:
    return None if floor is None else _arguments.word("floor", floor)


class Simulation:
    """A scenario under way on the GPU. One thread at a time may use it.

    `scenario` is a built-in name, the path of a scenario, a map or a saved state, or a dict with
    the keys of a scenario file. `agents`, `seed` and `model` are short for those keys, and `set`
    changes any others, as `Simulation.set` does. What had to be guessed or moved is a warning.
    """

    def __init__(
        self,
        scenario: Path | Mapping[str, object],
        *,
        agents: int | str | None = None,
        seed: int | None = None,
        model: str | None = None,
        set: Mapping[str, object] | None = None,
    ) -> None:
        # In the order of the command line, so that the scenario in the summary is the same text.
        keys = _keys.written(_keys.given({"model": model, "seed": seed}))
        keys += _keys.written({} if set is None else set)
        keys += _keys.written(_keys.given({"agents": agents}))
        path = None
        if isinstance(scenario, Mapping):
            keys = _keys.written(_keys.given(scenario)) + keys
        else:
            path = _arguments.path("scenario", scenario)
        self._native = _native.Simulation(path, keys)
        _warn(text for texts in self._native.warnings() for text in texts)

    def __repr__(self) -> str:
        return f"<throng.Simulation of {self.model} at {self.time:g} s>"

    @property
    def steps(self) -> int:
        """The steps taken."""
        return self._native.steps()

    @property
    def time(self) -> float:
        """The simulated seconds."""
        return self._native.time()

    @property
    def model(self) -> str:
        """The name of the chosen model."""
        return self._native.model()

    @property
    def groups(self) -> list[str]:
        """The names of the groups, which `Agents.group` counts."""
        return self._native.groups()

    @property
    def floors(self) -> list[str]:
        """The names of the floors and then of the flights, which `Agents.floor` counts."""
        return self._native.floors()

    @property
    def doors(self) -> list[str]:
        """The names of the doors."""
        return self._native.doors()

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The general parameters and those of the model, by their keys."""
        return {fields[0]: Parameter(*fields) for fields in self._native.parameters()}

    def geometry(self, floor: str = "ground") -> Geometry:
        """Where people can walk on a floor or a flight."""
        pieces = self._native.walkable_area(_arguments.word("floor", floor))
        return Geometry([[np.array(ring) for ring in (outer, *holes)] for outer, holes in pieces])

    def to_toml(self) -> str:
        """The scenario as a file, with the keys that were set and the doors that were worked."""
        return self._native.to_toml()

    def step(self) -> None:
        """Takes one step."""
        self._native.advance(1)

    def advance(self, steps: int = 1, *, progress: bool | Report = False) -> None:
        """Takes some steps. Other threads run meanwhile, and Ctrl-C stops it after a whole step.

        `progress` is `True` for a line on standard error, or a function of the step and the last.
        """
        end, stride = self.steps + _arguments.count("steps", steps), 1
        with reporter(progress) as report:
            while self.steps < end:
                began = time.perf_counter()
                self._native.advance(min(stride, end - self.steps))
                fitting = stride * _GLANCE / max(time.perf_counter() - began, 1e-6)
                stride = max(1, min(8 * stride, int(fitting)))
                report(self.steps, end)

    def run(
        self,
        *,
        fps: float | None = None,
        steps: int | None = None,
        duration: float | None = None,
        progress: bool | Report = False,
        out: Path | None = None,
        targets: bool = False,
        series: Path | None = None,
        people: Path | None = None,
        density: Path | None = None,
        png: Path | None = None,
        heatmap: Path | None = None,
        gif: Path | None = None,
        video: Path | None = None,
        playback: float = 4,
        frame_rate: float = 25,
        **picture: Unpack[PictureOptions],
    ) -> Result:
        """Runs to the scenario's duration, or until nobody is left.

        With `fps` the result holds the trajectories, at so many frames a second. `steps` and
        `duration` name another end, counted from time 0. `progress` is as for `advance`. The rest
        are the options of `throng run`, and `out` has 10 frames a second unless `fps` is given.
        Ctrl-C finishes the files before it raises.
        """
        files = dict(out=out, series=series, png=png, heatmap=heatmap, gif=gif, video=video)
        files |= dict(people=people, density=density)
        numbers = dict(
            fps=fps, steps=steps, duration=duration, playback=playback, frame_rate=frame_rate
        )
        switches = dict(targets=targets, reports_frames=fps is not None)
        with reporter(progress) as report:
            ran = self._native.run(
                {**native_options(picture), **files, **numbers, **switches}, report
            )
            summary = json.loads(ran["summary"])
            report(summary["steps"], summary["steps"])
        _warn(ran["warnings"])
        columns = zip(*ran["figures"], strict=True)
        figures = {own[0][0]: np.array([value for _, value in own], float) for own in columns}
        return Result(summary, figures, fps, self._named(ran["agents"]), ran["frame"])

    def _named(self, columns: Mapping[str, Any]) -> Agents:
        return Agents(**columns, _names=(self.groups, self.floors))

    def agents(self) -> Agents:
        """Those who are present, as arrays."""
        return self._named(self._native.agents())

    def summary(self) -> dict[str, Any]:
        """What `throng run --json` prints, for the run so far."""
        return dict(json.loads(self._native.summary()))

    def state_hash(self) -> str:
        """A fingerprint of every bit of the run, as in the summary."""
        return f"{self._native.state_hash():016x}"

    def measurements(self, since: Measurements | None = None) -> Measurements:
        """Counts, flows and densities. Means are over the run, or `since` an earlier call."""
        if not isinstance(since, Measurements | None):
            raise ValueError(f"since: expected what `measurements` gave earlier, not {since!r}")
        return Measurements(self._native.measurements(), since)

    def picture(self, **options: Unpack[PictureOptions]) -> Picture:
        """Draws the present moment. Trails and maps begin with the first picture that asks."""
        return Picture(self._native.picture(native_options(options)))

    def set(self, keys: Mapping[str, object]) -> None:
        """Changes keys of the scenario, all or none, as in `{"pace": 1.1}`.

        Parameters, obstacles, goals and waits act on the next step. Changing who enters, such as a
        count, the seed or the model, restarts the run, and a warning says so.
        """
        before = [text for texts in self._native.warnings() for text in texts]
        self._native.set(_keys.written(keys))
        _warn(text for texts in self._native.warnings() for text in texts if text not in before)

    def set_door(self, name: str, open: bool) -> None:
        """Opens or closes a door now. Routes are planned anew."""
        self._native.set_door(_arguments.word("name", name), _arguments.flag("open", open))

    def set_pointer(self, point: ArrayLike) -> None:
        """Moves the point that a behaviour knows as `pointer()`, and steering as the `mouse`."""
        x, y = _arguments.points("point", point, 1)
        self._native.set_pointer((x, y))

    def add(
        self, positions: ArrayLike, group: str | int | None = None, *, floor: str | None = None
    ) -> NDArray[np.int32]:
        """Adds agents at positions of the shape (n, 2), and gives their ids.

        They are like the others of their group, and go on its journey. It need not be named if
        it is the only one. One who would touch a wall or a body is moved aside, with a warning.
        """
        groups = self.groups
        if group is None and len(groups) == 1:
            group = groups[0]
        elif isinstance(group, int | np.integer) and 0 <= group < len(groups):
            group = groups[group]
        elif not isinstance(group, str):
            choice = ", ".join(groups) or "none, so give it one with `count = 0`"
            raise ValueError(f"group: expected one of the scenario's groups, which are {choice}")
        ids = self._native.add(group, _arguments.points("positions", positions), _floor(floor))
        _warn(self._native.warnings()[1] if ids else [])
        return np.array(ids, dtype=np.int32)

    def remove(self, ids: ArrayLike) -> None:
        """Takes agents out of the run. They count as `removed`."""
        self._native.remove(_arguments.ids(ids))

    def set_goal(
        self,
        ids: ArrayLike,
        goals: object,
        *,
        floor: str | None = None,
        stay: bool | None = None,
    ) -> None:
        """Sends each agent to its point, or all to one goal, by their group's `routing`.

        One goal is a point, a Shapely polygon, a dict that is written as a scenario's `goal`,
        such as `{"rect": [0, 4, 1, 8]}`, or the name of a group whose goal it is.

        An agent gives up its journey, and any queue. At the goal it leaves if its group's
        `on_arrival` is "leave", and otherwise stays; `stay` decides that instead.
        """
        who = _arguments.ids(ids)
        stay = None if stay is None else _arguments.flag("stay", stay)
        shape = getattr(goals, "__geo_interface__", {}).get("type", "Point")
        if isinstance(goals, str):
            self._native.set_shared_goal(who, goals, True, _floor(floor), stay)
        elif isinstance(goals, Mapping) or shape not in ("Point", "MultiPoint"):
            [(_, table)] = _keys.written({"goal": goals})
            self._native.set_shared_goal(who, table, False, _floor(floor), stay)
        else:
            points = _arguments.points("goals", goals, len(who))
            self._native.set_goal(who, points, _floor(floor), stay)

    def set_speed(self, ids: ArrayLike, speeds: ArrayLike) -> None:
        """Gives each agent its desired speed, or all the same. `pace` still multiplies it."""
        who = _arguments.ids(ids)
        self._native.set_speed(who, _arguments.one_each("speeds", speeds, len(who)))

    def save(self) -> State:
        """The run as it is now, in memory."""
        return State(self._native.save())

    def restore(self, state: State) -> None:
        """Goes to a state, with the scenario as it was then. It can be used again and again."""
        if not isinstance(state, State):
            raise ValueError(f"state: expected what `save` or `State.read` gave, not {state!r}")
        self._native.restore(state._native)
        _warn(self._native.warnings()[1])
