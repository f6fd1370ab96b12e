"""A program written against throng 0.2, which uses every public item. It writes files here."""

import dataclasses
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pedpy
from shapely import LineString, Point, box

import throng

assert "stadium" in throng.scenarios() and throng.__version__.count(".") == 2
assert {"Agents", "Geometry", "Measurements", "Parameter", "Picture"} <= set(throng.__all__)
assert {"PictureOptions", "Result", "Simulation", "State", "scenarios"} <= set(throng.__all__)
assert "lines" in subprocess.check_output([sys.executable, "-m", "throng", "list"], text=True)

hall = {
    "world": {"walkable": box(0, 0, 20, 10), "obstacles": [box(9, 7, 11, 9)]},
    "doors": [{"name": "gate", "rect": [15, 0, 15.2, 3]}],
    "groups": [{"name": "visitors", "count": 9, "start": box(1, 1, 5, 9), "goal": Point(19, 5)}],
    "measure": {"lines": [{"name": "exit", "line": LineString([(17, 0), (17, 10)])}]},
}
sim = throng.Simulation(scenario=hall, agents=6, seed=2, model="social-force", set={"pace": 1.25})
assert (sim.model, sim.groups, sim.floors) == ("social-force", ["visitors"], ["ground"])
assert sim.doors == ["gate"] and "visitors" in sim.to_toml() and "Simulation" in repr(sim)

pace = sim.parameters["pace"]
assert isinstance(pace, throng.Parameter) and pace == dataclasses.replace(pace)
assert (pace.key, pace.value, pace.default, pace.unit) == ("pace", 1.25, 1, "")
assert pace.low < pace.high and pace.help and not pace.is_switch

geometry = sim.geometry(floor="ground")
assert isinstance(geometry, throng.Geometry) and geometry.polygons[0][1].shape == (4, 2)
assert abs(geometry.to_shapely().area - 196) < 1e-6
assert isinstance(geometry.to_pedpy(), pedpy.WalkableArea)

reports = []
sim.step()
sim.advance()
sim.advance(steps=8, progress=lambda step, last: reports.append((step, last)))
assert (sim.steps, sim.time, reports[-1]) == (10, 0.5, (10, 10))
sim.set(keys={"pace": 1})
sim.set_door(name="gate", open=False)
try:
    sim.set({"pace": -1})
except ValueError as error:
    assert "pace" in str(error)
else:
    raise AssertionError("a negative pace was accepted")

earlier = sim.measurements()
ids = sim.add(positions=[[7, 1], [7, 2], [7, 9]], group="visitors", floor="ground")
assert ids.tolist() == [6, 7, 8] and ids.dtype == np.int32
sim.remove(ids=np.append(ids[2:], sim.add([[3, 9.6]], 0)))
sim.set_speed(ids=ids[:2], speeds=[1, 1.5])
sim.set_goal(ids=ids[:2], goals=[[18, 1], [18, 2]], floor="ground", stay=False)
sim.set_goal(ids[:1], [18, 1.5])
sim.advance(10, progress=False)
figures = sim.measurements(since=earlier)
assert isinstance(figures, throng.Measurements) and isinstance(figures, dict)
assert pickle.loads(pickle.dumps(figures))["present"] == 8 and figures["exit.flow"] == 0

agents = sim.agents()
assert isinstance(agents, throng.Agents) and len(agents) == 8
for array in (agents.id, agents.group, agents.floor):
    assert (array.shape, array.dtype) == ((8,), np.int32)
for array in (agents.position, agents.velocity, agents.heading):
    assert (array.shape, array.dtype) == ((8, 2), np.float64)
for array in (agents.radius, agents.desired_speed, agents.height):
    assert (array.shape, array.dtype) == ((8,), np.float64)
COLUMNS = {"id", "x", "y", "vx", "vy", "group", "z", "floor", "heading_x", "heading_y", "radius"}
assert COLUMNS | {"desired_speed"} <= set(agents.to_pandas().columns)

state = sim.save()
assert (state.steps, state.time) == (20, 1) and "State" in repr(state)
state.write(path="a.state")
sim.advance(5)
fingerprint = sim.state_hash()
sim.restore(state=throng.State.read(path=Path("a.state")))
for resumed in (sim, throng.Simulation("a.state")):
    resumed.advance(5)
    assert resumed.state_hash() == resumed.summary()["state_hash"] == fingerprint

options = throng.PictureOptions(
    size=(160, 120),
    camera="orbit",
    zoom=1.5,
    look_at=(9, 5),
    yaw=10,
    pitch=50,
    floor="ground",
    lift=1,
    follow=0,
    colour="speed",
    layers=["goals"],
    effects=[],
)
picture = sim.picture(**options)
assert isinstance(picture, throng.Picture) and picture.pixels.shape == (120, 160, 3)
picture.write(path="a.png")
assert Path("a.png").read_bytes() == picture._repr_png_() and "Picture" in repr(picture)

files = dict(out="paths.csv", series="series.csv", png="last.png", heatmap="heat.png", gif="a.gif")
short = sim.run(steps=30, duration=100, targets=True, playback=2, video=None, **files, **options)
assert short.summary["ended"] == "steps" and all(Path(name).exists() for name in files.values())

result = sim.run(fps=10, progress=False)
assert isinstance(result, throng.Result) and result.fps == 10
assert result.summary["arrived"] == 8 and result.series["exit.crossings"][-1] == 8
assert len(result.agents) == len(result.frame) > 100 and result.frame.dtype == np.int64
assert COLUMNS | {"frame", "time"} <= set(result.to_pandas().columns)
assert result.to_pedpy(floor="ground").frame_rate == 10
