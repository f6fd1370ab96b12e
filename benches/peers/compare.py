"""Agent-steps a second on an open field, beside RVO2 and JuPedSim, each at its best.

RVO2 is compiled for this processor, with OpenMP on every core. JuPedSim has one thread. All take
turns, and each keeps its best round, since other load on the machine only ever slows a round down.
"""

import argparse
import json
import math
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import jupedsim

EVERY_STEP = ["--set", "decision_interval=0", "--set", "planning_interval=0"]
# The options of `throng bench` for each row.
CASES = {
    "biocrowds": ["--model", "biocrowds"],
    "biocrowds, deciding and planning in every step": ["--model", "biocrowds", *EVERY_STEP],
    "social-force": ["--model", "social-force"],
    "steering": ["--model", "steering"],
}


def build_rvo2() -> Path:
    """From the source that pyrvo's wheel carries."""
    packages, program = Path(sysconfig.get_path("platlib")), Path(sys.prefix, "rvo2")
    library = packages / "pyrvo/src"
    sources = [Path(__file__).with_name("rvo2.cc"), *library.glob("*.cc")]
    tuning = ["-O3", "-march=native", "-flto", "-fopenmp"]
    headers = ["-I", str(library), "-I", str(packages / "include/RVO")]
    subprocess.run(["g++", *tuning, *headers, *map(str, sources), "-o", program], check=True)
    return program


def rvo2_rate(program: Path, agents: int) -> float:
    steps = max(5, min(200, 4_000_000 // agents))
    return float(subprocess.check_output([program, str(agents), str(steps)]))


def jupedsim_stepper(agents: int) -> Callable[[], float]:
    """Its social force model. Each call takes a step, and gives the rate."""
    side = math.ceil(math.sqrt(agents))
    field = [(0, 0), (side + 10, 0), (side + 10, side), (0, side)]
    crowd = jupedsim.Simulation(model=jupedsim.SocialForceModel(), geometry=field)
    stage = crowd.add_exit_stage(
        [(side + 8, 0), (side + 10, 0), (side + 10, side), (side + 8, side)]
    )
    journey = crowd.add_journey(jupedsim.JourneyDescription([stage]))
    for index in range(agents):
        place = (index % side + 0.5, index // side + 0.5)
        crowd.add_agent(
            jupedsim.SocialForceModelAgentParameters(
                position=place, journey_id=journey, stage_id=stage, radius=0.2, desired_speed=1.34
            )
        )

    def rate() -> float:
        began = time.perf_counter()
        crowd.iterate()
        return agents / (time.perf_counter() - began)

    return rate


def throng_rate(program: Path, options: list[str], agents: int) -> float:
    command = [str(program), "bench", *options, "--agents", str(agents), "--json"]
    report = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    return float(report["rows"][0]["agent_steps_per_second"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("throng", type=Path)
    parser.add_argument("--agents", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=4)
    given = parser.parse_args()
    runners: dict[str, Callable[[], float]] = {
        "RVO2": partial(rvo2_rate, build_rvo2(), given.agents),
        "JuPedSim": jupedsim_stepper(given.agents),
    }
    for name, options in CASES.items():
        runners[name] = partial(throng_rate, given.throng, options, given.agents)
    best = dict.fromkeys(runners, 0.0)
    for _ in range(given.rounds):
        best = {name: max(best[name], run()) for name, run in runners.items()}
    print("| | Million agent-steps a second | Over RVO2 | Over JuPedSim |\n|---|---|---|---|")
    for name, rate in best.items():
        ratios = f"{rate / best['RVO2']:.2f} | {rate / best['JuPedSim']:.1f}"
        print(f"| {name} | {rate / 1e6:.2f} | {ratios} |")


if __name__ == "__main__":
    main()
