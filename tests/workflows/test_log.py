"""`log` shows a run's best feasible point beside the one that its solver returned."""

from pathlib import Path

import pytest
from helpers import stored, write

pytestmark = pytest.mark.exact_arithmetic

SOLVER = """
    def solve(box):
        for x in ([4, 2], [1.5, 2], [0, 1]):
            box(x)
        return [0, 1.2]
"""


def logged(cli, keys):
    write("s.py", SOLVER)
    write("p.toml", f'x0 = [4, 2]\nminimize = "x1 + x2"\n{keys}')
    cli("run --problem p.toml --solver s.py:solve --jobs 0")
    return cli("log").stdout.splitlines()[:5]


def test_by_name(cli):
    heading, *lines = logged(cli, 'names = ["width", "ribs"]\ninteger = "ribs"\nsubject_to = "width >= 1"')
    assert "were rounded" in heading
    assert lines == [
        "returned: width = 0.0, ribs = 1",
        "  f = 1, violation = 1",
        "best feasible: width = 1.5, ribs = 2",
        "  f = 3.5, violation = 0, at evaluation 2",
    ]


def test_with_no_feasible_point(cli):
    assert logged(cli, 'subject_to = "x1 >= 5"')[3:] == [
        "no feasible point; the nearest: [4.0, 2.0]",
        "  f = 6, violation = 1, at evaluation 1",
    ]


def test_only_the_chosen_run_is_read(cli):
    cli("run --problem hs5 --problem hs21 --solver dfl --budget 20 --jobs 0")
    store = Path("results/runs/store.sqlite")
    store.write_bytes(store.read_bytes().replace(stored()[0].history.tobytes()[-24:], bytes(24)))
    for command in ("log", "export"):
        assert "hs21" in cli(f"{command} --problem hs21").stdout
        assert "checksum" in cli(f"{command} --problem hs5", status=2).stderr
