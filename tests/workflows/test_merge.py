"""`merge` loses no run, and names each conflict."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import DATA, essence, read_csv, stored, write

from dfobench.core.record import Status
from dfobench.store.store import Store

RUN = "run --budget 20 --jobs 0"
SOLVER = "def solve(box):\n    box(box.x0 * {})\n"


def shown(folder):
    return [(row["problem"], row["solver"]) for row in read_csv(f"{folder}/results.csv")]


def rows_in(folder):
    with closing(sqlite3.connect(f"{folder}/store.sqlite")) as sql:
        return sql.execute("SELECT count(*) FROM runs JOIN details USING (key)").fetchone()[0]


def altered_copy(folder, copy, **changes):
    shutil.copytree(folder, copy)
    with Store(Path(copy), write=True) as store:
        store.save([replace(store.records(details=True)[0], **changes)], {})


def test_parts_add_up_to_the_whole_and_it_resumes(cli):
    cli(f"{RUN} --problem hs5 --solver dfl --solver gps-eb --out a")
    cli(f"{RUN} --problem hs5 --problem hs21 --solver DFL --out b")
    cli(f"{RUN} --problem hs21 --solver gps-eb --out c")
    whole = f"{RUN} --problem hs5 --problem hs21 --solver dfl --solver gps-eb"
    cli(f"{whole} --out whole")
    before = Path("b/store.sqlite").read_bytes()

    assert "Conflict" not in cli("merge a b/store.sqlite c --out all").stderr
    assert essence("all") == essence("whole")
    assert Path("b/store.sqlite").read_bytes() == before
    assert "4 of 4 runs are already stored" in cli(f"{whole} --out all").stderr


def test_other_code_or_another_budget_gets_the_name_of_its_folder(cli):
    for out, factor in (("a", 1), ("b", 0.5)):
        write("mine.py", SOLVER.format(factor))
        cli(f"{RUN} --problem hs5 --solver mine.py --solver dfl --out {out}")
    cli(f"{RUN} --problem hs21 --solver ./mine.py:solve --out c")
    cli("run --budget 9 --jobs 0 --tau 0.1 --problem hs5 --solver dfl --out d")

    said = cli("merge a b c d --out all").stderr
    assert "mine.py has other code or options in b, and is named 'mine.py (b)'" in said
    assert "dfl has another budget in d" in said
    assert "d is scored at tol = 1e-4 and tau = 0.1" in said
    expected = [("hs5", name) for name in ("mine.py", "dfl", "mine.py (b)", "dfl (d)")] + [
        ("hs21", "mine.py (b)")
    ]
    assert shown("all") == expected
    assert "Added 0 runs" in cli("merge all a b c d --out all").stdout
    assert shown("all") == expected


def test_a_name_is_taken_over_and_earlier_versions_come_along(cli):
    for factor in (1, 0.5):
        write("mine.py", SOLVER.format(factor))
        cli(f"{RUN} --problem hs5 --solver mine.py --out a")
    cli(f"{RUN} --problem hs21 --solver Ours=mine.py --out b")
    cli("merge a b --out all")
    assert shown("all") == [("hs5", "Ours"), ("hs21", "Ours")]
    assert {record.spelling for record in stored("all")} == {"mine.py"}
    assert rows_in("all") == 3


def test_two_results_of_one_run_are_both_stored(cli):
    cli(f"{RUN} --problem hs5 --solver dfl --out a")
    (original,) = stored("a")
    altered_copy("a", "rounded", history=original.history * [1, 1 + 1e-15, 1])
    altered_copy("a", "failed", status=Status.TIMEOUT, evaluations=21)

    assert "rounded has another result for 1 run (dfl on hs5)" in cli("merge a rounded --out x").stderr
    assert "failed or ended early" in cli("merge failed a --out y").stderr
    for out in "xy":
        assert essence(out) == essence("a")
        assert rows_in(out) == 2
    cli("remove x --yes")
    assert rows_in("x") == 0


def test_two_problems_of_one_name_stop_the_merge(cli):
    for out, start in (("a", 1), ("b", 2)):
        write("p.toml", f'x0 = [{start}]\nminimize = "x1**2"')
        cli(f"{RUN} --problem p.toml --solver dfl --out {out}")
    assert "a and b mean different problems by p." in cli("merge a b --out all", status=2).stderr
    assert not Path("all").exists()


def test_a_damaged_folder_adds_nothing(cli):
    for out, problem in (("a", "hs5"), ("b", "hs21"), ("c", "hs1")):
        cli(f"{RUN} --problem {problem} --solver dfl --out {out}")
    store = Path("c/store.sqlite")
    store.write_bytes(store.read_bytes().replace(stored("c")[0].history.tobytes()[-24:], bytes(24)))
    assert "checksum" in cli("merge b c --out a", status=2).stderr
    assert rows_in("a") == 1


def test_a_folder_of_format_1_and_its_logged_evaluations(cli):
    shutil.copytree(DATA / "format-1", "a")
    shutil.copytree("a", "b")
    for folder, grown, parted in (("a", "1\n", "x\n"), ("b", "1\n2\n", "y\n")):
        write(f"{folder}/evaluations/grown.jsonl", grown)
        write(f"{folder}/evaluations/parted.jsonl", parted)
    assert "Conflict" not in cli("merge a b --out all").stderr
    assert cli("export all").stdout == cli("export a").stdout
    logs = {path.name: path.read_text() for path in Path("all/evaluations").iterdir()}
    assert logs == {"grown.jsonl": "1\n2\n", "parted.jsonl": "x\n", "parted.old1": "y\n"}


@pytest.mark.parametrize(
    ("line", "complaint"),
    [("a.csv --out b", "takes folders"), ("a --out b", "a holds no runs"), ("a --out ./a", "at least one")],
)
def test_mistakes(cli, line, complaint):
    assert complaint in cli(f"merge {line}", status=2).stderr
    assert not Path("b").exists()
