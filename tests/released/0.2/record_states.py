"""Saves states in the middle of runs, each beside what it holds and how its run ended."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import throng

HERE = Path(__file__).parent


def after(seconds: float, sim: throng.Simulation) -> throng.Simulation:
    sim.advance(round(seconds / sim.parameters["time_step"].value))
    return sim


def runs() -> Iterator[tuple[str, throng.Simulation]]:
    measures = {"measure.closest": True, "measure.stuck": 20, "measure.heatmap": 1}
    yield "floors-and-queues", after(112, throng.Simulation("station", set=measures))
    yield "signals", after(40, throng.Simulation("scramble", agents=300))
    yield "flock", after(15, throng.Simulation("flock", agents=300, set={"duration": 30}))
    yield "formation", after(5, throng.Simulation("formation", set={"duration": 10}))
    yield "tour", after(6, throng.Simulation("tour"))
    yield "path", after(8, throng.Simulation("path", agents=30, set={"duration": 20}))

    # Some wait at a waypoint or a closed door, some have not set out, and some stay at their goal.
    visitors = {
        "start": {"rect": [1, 1, 5, 19]},
        "source": {"rate": 1, "until": 40},
        "delay": {"min": 1, "max": 5},
        "via": [{"rect": [10, 4, 16, 16], "wait": {"min": 2, "max": 8}}],
        "goal": {"choice": [{"rect": [20, 0, 26, 6]}, {"circle": [36, 14, 3]}]},
        "on_arrival": "stay",
    }
    world = {"size": [40, 20], "obstacles": [{"rect": [28, 0, 29, 9]}, {"rect": [28, 12, 29, 20]}]}
    doors = [{"name": "gate", "rect": [28, 9, 29, 12], "opens": 45}]
    keys = {"world": world, "doors": doors, "groups": [visitors], "duration": 120}
    yield "waits-and-stays", after(36.2, throng.Simulation(keys))

    # The state holds its map. Goals depend on the starts, and one group is on its way back.
    yard = Path(tempfile.gettempdir(), "yard.wkt")
    shutil.copy(HERE / "yard.wkt", yard)
    groups = [
        {"count": 20, "start": {"rect": [7, 7, 11, 17]}, "goal": {"offset": [23, 0]}},
        {
            "count": 10,
            "start": {"rect": [14, 1, 26, 4]},
            "goal": {"point": [20, 21]},
            "on_arrival": "return",
        },
    ]
    keys = {"world": {"map": yard}, "groups": groups, "duration": 90}
    yield "own-goals", after(24, throng.Simulation(keys))

    sim = after(8, throng.Simulation("bottleneck", agents=60))
    added = sim.add([[2, 2], [2, 10], [4, 6], [1, 6]])
    ids = sim.agents().id
    sim.remove(ids[:2])
    sim.set_speed(added[:1], 0.7)
    sim.set_goal(added[:2], [[18, 10], [18, 2]])
    sim.set_goal(ids[-14:-4], [2, 11])
    yield "added-and-redirected", after(3, sim)

    sim = after(9, throng.Simulation(HERE / "scenarios/building-keys.toml"))
    added = sim.add([[32, 2], [32, 6], [33, 10]], floor="gallery")
    sim.set_goal(added[:2], [3, 3], stay=True)
    sim.set_goal(sim.agents().id[:2], [38, 11], floor="gallery")
    sim.set({"duration": 150})
    yield "redirected-on-floors", after(6, sim)


for name, sim in runs():
    path = HERE / "states" / name
    sim.save().write(path.with_suffix(".state"))
    sim.agents().to_pandas().to_csv(path.with_suffix(".csv"), index=False)
    held = {"summary": sim.summary(), "measurements": sim.measurements()}
    held["summary at the end"] = sim.run().summary
    for summary in (held["summary"], held["summary at the end"]):
        del summary["scenario"], summary["wall_seconds"]
    path.with_suffix(".json").write_text(json.dumps(held, indent=1) + "\n")
