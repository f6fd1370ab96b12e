"""The manual's page and the examples run as they are written."""

import inspect
import re
import runpy
import tomllib
from pathlib import Path

import throng

ROOT = Path(__file__).parents[2]


def test_the_page_runs():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    blocks, names = re.findall(r"```python\n(.*?)```", page, re.DOTALL), {}
    for block in blocks:
        exec(block, names)
    assert len(blocks) == 3 and names["result"].summary["arrived"] == 80


def test_steering_empties_the_hall_sooner():
    names = runpy.run_path(str(ROOT / "examples/steer.py"))
    assert names["steered"] < 0.8 * names["alone"]


def test_the_fit_comes_near_the_measured_flows():
    names = runpy.run_path(str(ROOT / "examples/fit.py"))
    assert max(abs(names["fit"].fun)) < 0.1 < max(map(abs, names["misses"](names["guess"])))


def test_everything_public_has_a_docstring():
    for name in throng.__all__:
        item = getattr(throng, name)
        members = [it for key, it in vars(item).items() if not key.startswith("_")]
        for it in [item, *members]:
            assert it.__doc__ or not (inspect.isroutine(it) or isinstance(it, type | property)), it


def test_nothing_sends_users_to_the_unrelated_package_on_pypi():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["name"] == "throng-sim"
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("python/throng/*.py")]:
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"pip install [^`\n]*\bthrong(?!-sim)\b", text), path
