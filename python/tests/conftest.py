import json
import os
import subprocess
import sys

import pytest

import throng


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sim():
    return throng.Simulation("bottleneck", agents=40, seed=2)


@pytest.fixture
def command():
    """The summary of `throng run`: of the program that THRONG names, or else of the package's."""
    program = [os.environ["THRONG"]] if "THRONG" in os.environ else [sys.executable, "-m", "throng"]

    def summary(arguments):
        return json.loads(subprocess.check_output([*program, "run", *arguments.split(), "--json"]))

    return summary
