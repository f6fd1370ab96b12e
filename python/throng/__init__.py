"""A crowd simulator that runs on any GPU, with its agents as NumPy arrays.

    sim = throng.Simulation("bottleneck", agents=100)
    sim.advance(200)
    sim.agents().position

Units are metres and seconds; x is east and y is north. Bad input raises `ValueError`, and then
nothing has changed. A file that fails while it is written raises `OSError`, and a missing or lost
GPU `RuntimeError`.
"""

from . import _native
from ._agents import Agents
from ._facts import Geometry, Measurements, Parameter
from ._picture import Picture, PictureOptions
from ._result import Result
from ._simulation import Simulation
from ._state import State

__all__ = [
    "Agents",
    "Geometry",
    "Measurements",
    "Parameter",
    "Picture",
    "PictureOptions",
    "Result",
    "Simulation",
    "State",
    "scenarios",
]
__version__ = _native.VERSION


def scenarios() -> list[str]:
    """The names of the built-in scenarios."""
    return _native.built_in()
