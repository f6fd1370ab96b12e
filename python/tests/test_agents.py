"""Reading and changing agents, and being told what is wrong."""

import pickle
import re

import numpy as np
import pytest
import shapely

import throng


def test_the_arrays_have_their_shapes_and_are_copies(sim):
    sim.advance(20)
    agents = sim.agents()
    assert agents.id.tolist() == list(range(40)) and sim.groups == ["crowd"]
    assert agents.position.shape == agents.velocity.shape == agents.heading.shape == (40, 2)
    np.testing.assert_allclose(np.linalg.norm(agents.heading, axis=1), 1, atol=1e-3)
    np.testing.assert_allclose(agents.radius, 0.2)
    agents.position[:] = 0
    assert sim.agents().position.min() > 0


def test_agents_are_added_to_an_empty_world_sent_somewhere_and_removed():
    group = {"count": 0, "start": "anywhere", "goal": {"point": [1, 1]}}
    sim = throng.Simulation({"world": {"size": [30, 20]}, "groups": [group]})
    assert sim.agents().position.shape == (0, 2)
    starts = np.column_stack([np.full(8, 3), np.arange(2, 18, 2)])
    new = sim.add(starts)
    np.testing.assert_allclose(sim.agents().position, starts, atol=1e-4)
    sim.set_goal(new, starts + (20, 0), stay=True)
    sim.set_speed(new[::2], 0)
    sim.advance(600)
    moved = sim.agents().position - starts
    np.testing.assert_allclose(moved, np.tile([[0, 0], [20, 0]], (4, 1)), atol=0.6)
    sim.remove(new[0])
    sim.remove([])
    assert [sim.summary()[key] for key in ("agents", "arrived", "removed")] == [8, 4, 1]


def test_those_added_on_each_other_are_moved_apart_with_a_warning(sim):
    with pytest.warns(UserWarning, match="moved 1 starts"):
        sim.add([[18, 6], [18, 6]])
    assert np.linalg.norm(np.diff(sim.agents().position[-2:], axis=0)) >= 0.4


def test_a_door_is_worked_and_the_scenario_keeps_it():
    sim = throng.Simulation("evacuation", agents=20)
    sim.advance(10)
    sim.set_door(sim.doors[0], False)
    assert re.search(r"closes = \[0\.5\b", sim.to_toml())


def test_parameters_are_listed_with_their_values(sim):
    sim.set({"pace": np.float32(1.5), "biocrowds.radius": 1.2})
    pace, radius = sim.parameters["pace"], sim.parameters["biocrowds.radius"]
    assert (pace.value, pace.default, radius.value, radius.unit) == (1.5, 1, 1.2, "m")


def test_measurements_are_since_an_earlier_call_and_can_be_sent_on(sim):
    sim.advance(100)
    early = sim.measurements()
    sim.advance(100)
    late = pickle.loads(pickle.dumps(sim.measurements(since=early)))
    crossed = late["passage.crossings"] - early["passage.crossings"]
    assert crossed > 5 and late["passage.flow"] == pytest.approx(crossed / 5)


WRONG = {
    "did you mean `pace`": lambda sim: sim.set({"give_way": 0, "pacee": 1}),
    "biocrowds.radius: ": lambda sim: sim.set({"pace": 2, "biocrowds.radius": 99}),
    "pace: nan": lambda sim: sim.set({"pace": float("nan")}),
    "cannot hold": lambda sim: sim.set({"pace": object()}),
    "hold None": lambda sim: sim.set({"pace": None}),
    "expected a dict": lambda sim: sim.set("pace"),
    "not -1": lambda sim: sim.advance(-1),
    "not 2.5": lambda sim: sim.advance(2.5),
    "no agent 40": lambda sim: sim.remove([0, 40]),
    "no agent -1": lambda sim: sim.remove([0, -1]),
    "no agent 1.5": lambda sim: sim.remove([1.5]),
    "no agent nan": lambda sim: sim.remove([np.nan]),
    "no agent 4294967296": lambda sim: sim.remove([2**32]),
    "with a mask": lambda sim: sim.remove(np.ones(40, bool)),
    "shape (n,), not (1, 2)": lambda sim: sim.remove([[0, 1]]),
    "shape (n, 2) or (2,), not (2, 3)": lambda sim: sim.add(np.ones((2, 3))),
    "positions: expected an array": lambda sim: sim.add([[1, 2], [3]]),
    "expected numbers": lambda sim: sim.add([["1", "2"]]),
    "positions[1]: (13, 2) lies in a wall": lambda sim: sim.add([[18, 2], [13, 2]]),
    "positions[0]: (NaN, 2)": lambda sim: sim.add([[np.nan, 2]]),
    "did you mean `crowd`": lambda sim: sim.add([[18, 2]], group="crowds"),
    "which are crowd": lambda sim: sim.add([[18, 2]], group=3),
    "shape (3, 2) or (2,), not (2, 2)": lambda sim: sim.set_goal([0, 1, 2], np.ones((2, 2))),
    "goals[0]: (13, 2) lies in a wall": lambda sim: sim.set_goal([0], (13, 2)),
    "floor: `roof`": lambda sim: sim.set_goal([0], (3, 2), floor="roof"),
    "speeds[1]: -1": lambda sim: sim.set_speed([0, 1], [1, -1]),
    "shape (2,), not (3,)": lambda sim: sim.set_speed([0, 1], [1, 1, 1]),
    "door: `gate`": lambda sim: sim.set_door("gate", True),
    "state: expected": lambda sim: sim.restore("a.state"),
    "fps: 0 is not": lambda sim: sim.run(fps=0),
    "steps: -3": lambda sim: sim.run(steps=-3),
    "cannot be written": lambda sim: sim.run(out="no/such/folder.txt"),
    "zoom: NaN": lambda sim: sim.picture(zoom=np.nan),
    "colour: `sped`": lambda sim: sim.picture(colour="sped"),
    "zom: no such option": lambda sim: sim.picture(zom=2),
    "neither a file": lambda sim: throng.Simulation("botleneck"),
    "`world` is missing": lambda sim: throng.Simulation({}),
    "scenario: expected a path": lambda sim: throng.Simulation(7),
}


@pytest.mark.parametrize("words", WRONG)
def test_bad_input_is_a_value_error_and_changes_nothing(words, sim):
    with pytest.raises(ValueError, match=re.escape(words)):
        WRONG[words](sim)
    untouched = throng.Simulation("bottleneck", agents=40, seed=2)
    for run in (sim, untouched):
        run.advance(5)
    assert (sim.state_hash(), sim.to_toml()) == (untouched.state_hash(), untouched.to_toml())


@pytest.mark.parametrize(
    "goal", [shapely.box(18, 0, 20, 2), {"rect": [18, 0, 20, 2]}, "leavers"], ids=str
)
def test_a_goal_is_a_region_or_that_of_a_group(goal):
    leavers = {"name": "leavers", "count": 0, "start": "anywhere", "goal": {"rect": [18, 0, 20, 2]}}
    idle = {"start": {"points": [[3, 5], [19, 9]]}}
    sim = throng.Simulation({"world": {"size": [20, 10]}, "groups": [idle, leavers]})
    assert np.isnan(sim.agents().target).all()
    sim.set_goal([0, 1], goal)
    agents = sim.agents()
    assert np.allclose(agents.target, [[18, 2], [19, 2]])
    assert agents.target_floor.tolist() == [0, 0]
    sim.advance(400)
    assert len(sim.agents()) == 0


def test_a_behaviour_has_parameters_states_and_the_pointer():
    code = "fn update(agent: Agent) -> vec4f {\n    return vec4f(pointer(), params.gain, 0.0);\n}"
    behaviour = {"wgsl": code, "parameters": {"gain": {"value": 1, "min": 0, "max": 5}}}
    groups = [{"count": 4, "start": "anywhere", "goal": {"direction": [1, 0]}}]
    sim = throng.Simulation({"world": {"size": [9, 9]}, "groups": groups, "behaviour": behaviour})
    sim.set({"behaviour.gain": 3})
    sim.set_pointer([2, 7])
    sim.advance(1)
    assert sim.agents().state.tolist() == [[2, 7, 3, 0]] * 4
    assert sim.parameters["behaviour.gain"].high == 5
    with pytest.raises(ValueError, match=r"behaviour.wgsl:2:36: .*did you mean `gain`"):
        sim.set({"behaviour.wgsl": code.replace("gain", "gian")})
