"""What the Python package's calls cost in steps, and a steering loop beside JuPedSim's.

All that is compared takes turns, and each keeps its best round, since other load on the machine
only ever slows a round down.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import jupedsim
import numpy as np
from numpy.typing import NDArray

import throng

Work = Callable[[], object]


def best_seconds(rounds: int, works: dict[str, Work]) -> dict[str, float]:
    best = dict.fromkeys(works, math.inf)
    for _ in range(rounds + 1):
        for name, work in works.items():
            began = time.perf_counter()
            work()
            best[name] = min(best[name], time.perf_counter() - began)
    return best


def field(count: int, model: str = "biocrowds") -> throng.Simulation:
    """At one agent a square metre, with room to the east."""
    side = math.sqrt(count)
    start, goal = {"rect": [0, 0, side, side]}, {"direction": [1, 0]}
    group = {"count": count, "start": start, "goal": goal}
    return throng.Simulation({"world": {"size": [side + 20, side]}, "groups": [group]}, model=model)


def calls(name: str, sim: throng.Simulation, count: int, is_target: bool = False) -> None:
    """Each goal is another agent's place, so all differ."""
    agents, random = sim.agents(), np.random.default_rng(1)
    ids = np.sort(random.choice(agents.id, count, replace=False))
    goals = random.permutation(agents.position)[:count]
    sim.set_goal(ids, goals[0], stay=True)
    works: dict[str, Work] = {
        "a step": sim.step,
        "reading all agents": sim.agents,
        f"one goal for {count:,}": lambda: sim.set_goal(ids, goals[0], stay=True),
        f"{count:,} different goals": lambda: sim.set_goal(ids, goals, stay=True),
        "a slider": lambda: sim.set({"pace": random.uniform(0.9, 1.0)}),
    }
    # A call ends when the GPU has been told, so the time for that to be done is counted too.
    waited = {key: finished(sim, work) for key, work in works.items()}
    seconds = best_seconds(5, waited)
    step = seconds.pop("a step")
    print(f"{name}: a step takes {1e3 * step:.1f} ms")
    for what, own in seconds.items():
        verdict = ("ok  " if own <= step / 2 else "MISS") if is_target else "    "
        print(f"{verdict} {what}: {1e3 * own:.1f} ms, {own / step:.3f} steps")


def finished(sim: throng.Simulation, work: Work) -> Work:
    def both() -> None:
        work()
        sim._native.advance(0)

    return both


def ahead(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    return positions + (3.0, 0.0)


def throng_loop(count: int, model: str) -> Work:
    sim = field(count, model)

    def turn() -> None:
        sim.step()
        agents = sim.agents()
        sim.set_goal(agents.id, ahead(agents.position))

    return turn


def jupedsim_loop(positions: NDArray[np.float64], model: object, parameters: type[Any]) -> Work:
    side = math.sqrt(len(positions))
    corners = [(-1, -1), (side + 20, -1), (side + 20, side + 1), (-1, side + 1)]
    sim = jupedsim.Simulation(model=model, geometry=corners)
    stage = sim.add_direct_steering_stage()
    journey = sim.add_journey(jupedsim.JourneyDescription([stage]))
    for x, y in positions:
        sim.add_agent(parameters(position=(x, y), journey_id=journey, stage_id=stage, radius=0.2))

    def turn() -> None:
        agents = list(sim.agents())
        goals = ahead(np.array([agent.position for agent in agents])).tolist()
        for agent, goal in zip(agents, goals, strict=True):
            agent.target = goal
        sim.iterate()

    return turn


def loops(count: int) -> None:
    positions = field(count).agents().position
    works = {
        "throng, biocrowds": throng_loop(count, "biocrowds"),
        "throng, social-force": throng_loop(count, "social-force"),
        "JuPedSim, social force": jupedsim_loop(
            positions, jupedsim.SocialForceModel(), jupedsim.SocialForceModelAgentParameters
        ),
        "JuPedSim, collision-free speed": jupedsim_loop(
            positions,
            jupedsim.CollisionFreeSpeedModel(),
            jupedsim.CollisionFreeSpeedModelAgentParameters,
        ),
    }
    seconds = best_seconds(40, works)
    peer = min(own for name, own in seconds.items() if name.startswith("JuPedSim"))
    print(f"Step, read and redirect {count:,} agents")
    for name, own in seconds.items():
        print(f"     {name}: {1e3 * own:.1f} ms, {peer / own:.1f} times JuPedSim's best rate")


def main() -> None:
    print("On", field(100).summary()["adapter"])
    calls("1,000,000 on an open field", field(1_000_000), 100_000, is_target=True)
    calls("100,000 on an open field", field(100_000), 100_000)
    calls("100,000 in `city`", throng.Simulation("city", agents=100_000), 1000)
    loops(10_000)


if __name__ == "__main__":
    main()
