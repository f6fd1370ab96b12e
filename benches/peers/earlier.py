"""A step of this build beside a step of an earlier one.

They take turns, and each keeps its best round, since other load only ever slows a round down.
"""

import argparse
import json
import subprocess
from pathlib import Path

CASES = {
    "biocrowds": ["--model", "biocrowds"],
    "social-force": ["--model", "social-force"],
    "steering": ["--model", "steering"],
    "city": ["city"],
}


def step_ms(program: Path, case: str, agents: str) -> float:
    command = [str(program), "bench", *CASES[case], "--agents", agents, "--json"]
    report = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    return float(report["rows"][0]["step_ms"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path)
    parser.add_argument("later", type=Path)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--agents", default="100k")
    parser.add_argument("--rounds", type=int, default=4)
    given = parser.parse_args()
    print("| | ms a step, earlier | now | Now over earlier |\n|---|---|---|---|")
    for case in given.cases:
        rounds = [
            [step_ms(program, case, given.agents) for program in (given.earlier, given.later)]
            for _ in range(given.rounds)
        ]
        earlier, later = map(min, zip(*rounds, strict=True))
        print(f"| {case} | {earlier:.1f} | {later:.1f} | {later / earlier:.2f} |", flush=True)


if __name__ == "__main__":
    main()
