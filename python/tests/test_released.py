"""Programs written against earlier releases still run."""

import runpy
from pathlib import Path

PROGRAMS = sorted((Path(__file__).parents[2] / "tests/released").glob("*/program.py"))


def test_programs_written_against_earlier_releases_still_run():
    assert PROGRAMS
    for program in PROGRAMS:
        assert runpy.run_path(str(program))["result"].summary["ended"] == "empty"
