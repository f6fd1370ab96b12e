"""Shapely's geometries go in; pandas, PedPy and pictures come out."""

import subprocess
import sys

import numpy as np
import pedpy
import pytest
from shapely import LineString, MultiPoint, Point, box

import throng


def test_geometries_serve_as_regions_points_and_lines():
    ground = box(100, 50, 130, 60).difference(box(112, 52, 114, 58))
    east = box(128, 50, 130, 60)
    awkward = 'a "b"\\ \x7f\n é 🚶'
    sim = throng.Simulation(
        {
            "world": {"walkable": ground, "obstacles": [Point(120, 55).buffer(1)]},
            "groups": [
                {
                    "name": awkward,
                    "count": 9,
                    "start": box(101, 51, 105, 59),
                    "goal": Point(128, 55),
                },
                {"start": MultiPoint([(102, 52), (102, 58)]), "goal": east},
                {"start": Point(107, 55), "goal": {"choice": [{"wkt": east, "weight": 2}]}},
            ],
            "measure": {"lines": [LineString([(125, 50), (125, 60)])]},
        }
    )
    sim.set_goal(sim.add(Point(108, 51), group=1), Point(127, 51))
    expected = ground.difference(Point(120, 55).buffer(1))
    assert sim.geometry().to_shapely().symmetric_difference(expected).area < 1e-3
    assert sim.groups[0] == awkward
    assert sim.run().summary["lines"][0]["forward"] == 13


def test_pedpy_counts_the_crossings_that_the_summary_has(sim):
    result = sim.run(fps=10)
    trajectories = result.to_pedpy()
    assert pedpy.is_trajectory_valid(
        traj_data=trajectories, walkable_area=sim.geometry().to_pedpy()
    )
    line = pedpy.MeasurementLine([(13.5, 5.4), (13.5, 6.6)])
    _, crossings = pedpy.compute_n_t(traj_data=trajectories, measurement_line=line)
    assert len(crossings) == 40 and trajectories.frame_rate == 10


def test_a_table_names_groups_and_floors():
    sim = throng.Simulation("station", agents=30)
    result = sim.run(fps=2, duration=60)
    table = result.to_pandas()
    assert list(table.columns[:8]) == ["id", "frame", "time", "x", "y", "vx", "vy", "group"]
    assert set(table.group) <= set(sim.groups) and table.time.max() <= 60
    upstairs = table[table.floor == "footbridge"]
    assert upstairs.z.min() > 0 and len(result.to_pedpy("footbridge").data) == len(upstairs)
    with pytest.raises(ValueError, match="fps=10"):
        sim.run().to_pandas()


def test_a_picture_shows_the_crowd_and_does_not_change_the_run(sim):
    picture = sim.picture(size=(320, 200), camera="top", effects=[], layers="trails")
    red, _, blue = np.moveaxis(picture.pixels, 2, 0)
    assert red.shape == (200, 320) and ((red > 140) & (blue < 60)).sum() > 160
    assert picture._repr_png_().startswith(b"\x89PNG")
    untouched = throng.Simulation("bottleneck", agents=40, seed=2)
    assert sim.run().summary["state_hash"] == untouched.run().summary["state_hash"]


def test_the_others_are_optional():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "pedpy", "shapely"]))
import throng
throng.Simulation("lines", agents=4).run(fps=1).to_pandas()
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stderr.splitlines()[-1] == "ImportError: this needs pandas; `pip install pandas`"


def test_agents_say_what_they_are_doing():
    sim = throng.Simulation("lines", agents=4)
    sim.set_goal([0], sim.agents().position[:1], stay=True)
    sim.advance(2)
    agents = sim.agents()
    assert agents.activities[agents.activity[0]] == "staying"
    assert list(agents.to_pandas().activity) == ["staying", "walking", "walking", "walking"]
