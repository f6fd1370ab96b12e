"""Saved states."""

from __future__ import annotations

from . import _arguments, _native


class State:
    """A run at one moment, with its scenario. `Simulation.restore` goes on from it bit for bit."""

    def __init__(self, native: _native.State) -> None:
        self._native = native

    @classmethod
    def read(cls, path: _arguments.Path) -> State:
        """From a file that `write` or `throng run --save-state` wrote."""
        return cls(_native.State(_arguments.path("path", path)))

    def write(self, path: _arguments.Path) -> None:
        """To a file, whole or not at all. `Simulation`, `throng run` and `throng view` open it."""
        self._native.write(_arguments.path("path", path))

    @property
    def steps(self) -> int:
        """The steps that had been taken."""
        return self._native.steps()

    @property
    def time(self) -> float:
        """The simulated seconds."""
        return self._native.time()

    def __repr__(self) -> str:
        return f"<throng.State at {self.time:g} s>"
