"""A run from Python is the run of the command line."""

import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import throng


def timeless(summary):
    return {**summary, "wall_seconds": 0}


@pytest.mark.parametrize("name", ["bottleneck", "station", "flock", "formation", "tour"])
def test_the_summary_and_its_hash_are_those_of_the_command_line(name, command):
    sim = throng.Simulation(name, agents=50, seed=3, set={"pace": 1.1})
    sim.advance(70)
    sim.agents()
    sim.advance(50)
    expected = command(f"{name} --seed 3 --set pace=1.1 --agents 50 --steps 120")
    assert sim.state_hash() == expected["state_hash"]
    assert timeless(sim.summary()) == timeless(expected)


def test_a_result_holds_what_the_command_line_writes(sim, command):
    result = sim.run(fps=4, out="own.csv")
    expected = command("bottleneck --seed 2 --agents 40 --fps 4 --out a.csv --series b.csv")
    assert result.summary["state_hash"] == expected["state_hash"]
    assert result.summary["cleared_at"] == expected["cleared_at"] == sim.summary()["cleared_at"]
    assert Path("own.csv").read_text() == Path("a.csv").read_text()
    rows = np.loadtxt("a.csv", delimiter=",", skiprows=1, usecols=(0, 1, 3, 4))
    own = np.column_stack([result.agents.id, result.frame, result.agents.position])
    np.testing.assert_allclose(own, rows, atol=1e-4)
    series = np.genfromtxt("b.csv", delimiter=",", skip_header=1)
    np.testing.assert_allclose(np.column_stack(list(result.series.values())), series, atol=1e-6)


def test_a_state_goes_on_bit_for_bit_here_and_in_the_command_line(sim, command):
    sim.advance(40)
    sim.set_goal(sim.add([[2, 2], [3, 3]]), [[18, 10], [18, 2]])
    state = sim.save()
    state.write("a.state")
    sim.advance(60)
    expected = sim.state_hash()
    sim.remove(sim.agents().id[:5])
    sim.set({"pace": 2})
    for again in (state, throng.State.read("a.state")):
        sim.restore(again)
        sim.advance(60)
        assert (again.steps, sim.state_hash()) == (40, expected)
    assert throng.Simulation("a.state").run(steps=100).summary["state_hash"] == expected
    assert command("a.state --steps 100")["state_hash"] == expected


def test_other_threads_run_while_it_steps():
    sim = throng.Simulation("crossing", agents=2000)
    stepping = threading.Thread(target=sim._native.advance, args=(300,))
    stepping.start()
    was_busy = False
    while stepping.is_alive() and not was_busy:
        try:
            sim._native.steps()
        except RuntimeError:
            was_busy = True
    stepping.join()
    assert was_busy


@pytest.mark.skipif(sys.platform == "win32", reason="a process there cannot be sent Ctrl-C alone")
@pytest.mark.parametrize("call", ["advance(10**9", "run(steps=10**9, out='a.txt'"])
def test_ctrl_c_stops_it_and_leaves_it_and_its_files_whole(call):
    script = f"""
import signal, throng
signal.signal(signal.SIGINT, signal.default_int_handler)
sim = throng.Simulation("flock", agents=50)
try:
    sim.{call}, progress=lambda step, end: step and print(flush=True))
except KeyboardInterrupt:
    sim.advance(1)
    print(len(sim.agents()))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=120)[0].split() == [b"50"]
    assert [path.name for path in Path().iterdir()] == (["a.txt"] if "out" in call else [])


def test_progress_shows_and_ends_at_the_last_step(sim, capsys):
    heard = []
    sim.advance(30, progress=lambda step, end: heard.append((step, end)))
    assert heard[-1] == (30, 30) and heard == sorted(heard)
    sim.run(steps=90, progress=True)
    assert "step 90 of at most 90" in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="only there is a fork usual")
def test_a_fork_is_refused_and_does_not_hang():
    script = """
import os, throng
sim = throng.Simulation("lines")
os.wait() if os.fork() else sim.step()
"""
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert "spawn" in ran.stderr


def test_the_command_has_its_exit_codes_and_names_itself_in_a_job():
    def throng_(arguments):
        words = [sys.executable, "-m", "throng", *arguments.split()]
        return subprocess.run(words, capture_output=True, text=True)

    assert throng.__version__ in throng_("--version").stdout
    assert throng_("run nowhere").returncode == 2
    assert json.loads(throng_("run lines --steps 2 --json").stdout)["steps"] == 2
    throng_("sweep lines --seeds 2 --slurm job.sh")
    (line,) = [it for it in Path("job.sh").read_text().splitlines() if it.startswith("throng=")]
    assert line.rstrip("'").endswith("throng")


def test_a_name_that_promises_another_format_gets_a_warning(sim):
    with pytest.warns(UserWarning, match="h.csv is written as PNG"):
        sim.run(steps=1, heatmap="h.csv", size=(64, 64))
    with pytest.warns(UserWarning, match="a.jpg is written as PNG"):
        sim.picture(size=(64, 64)).write("a.jpg")


def test_the_library_prints_nothing_outside_any_desktop_session():
    environment = {key: value for key, value in os.environ.items() if key != "XDG_RUNTIME_DIR"}
    program = [sys.executable, "-B", "-c", "import throng; throng.Simulation('lines').step()"]
    ran = subprocess.run(program, env=environment, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")
