"""Names, sweeps and spellings of the solvers of `run`."""

from functools import partial, update_wrapper

import numpy as np
import pytest
from helpers import read_csv, stored, write

import dfobench
from dfobench.solvers.function_label import function_label

MINE = "def solve(box, step=1, more=0):\n    box(box.x0 + step)\n"
LATE = "def solve(box):\n    __import__('hel' + 'per')\n    box(box.x0)\n"


@pytest.fixture
def run(cli, folder):
    """Runs these solvers, and returns what the command said."""
    write("mine.py", MINE)
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"\nf_best = 0')

    def call(*solvers, flags="", status=0):
        given = " ".join(f'--solver "{solver}"' for solver in solvers)
        return cli(f"run --problem p.toml --budget 5 --jobs 0 {given} {flags}", status).output

    return call


def shown():
    return list(dict.fromkeys(row["solver"] for row in read_csv()))


def test_a_name_given_later_reruns_nothing_and_covers_all_the_solvers_runs(run):
    run("mine.py[step=2]", "dfl", flags="--seeds 2")
    assert "1 of 1 runs are already stored" in run("Ours (q=1)=./mine.py:solve[step=2]")
    assert [(record.solver, record.seed) for record in stored()[:2]] == [("Ours (q=1)", 0), ("Ours (q=1)", 1)]
    assert "is named Ours (q=1) here" in run("mine.py[step=2]")
    assert shown() == ["Ours (q=1)", "dfl"]
    assert "2 of 2 runs are already stored" in run("A=mine.py[step=2]", "B=dfl")
    assert "2 of 2 runs are already stored" in run("B=mine.py[step=2]", "A=dfl")
    assert [(record.solver, record.spelling) for record in stored()[::2]] == [
        ("B", "mine.py[step=2]"),
        ("A", "dfl"),
    ]


def test_spellings_are_one_solver_in_one_run_and_across_runs(run, folder):
    mine = [
        "mine.py[step=2,more=1]",
        f"{folder}/mine.py:solve[ more=1; step=2 ]",
        "mine:solve[step=2,more=1]",
    ]
    dfl = ["dfl[q=2,max_nf=9]", "DFL[max-nf=9,Q=2.0]"]
    run(*mine, *dfl)
    assert shown() == [mine[0], dfl[0]]
    assert "2 of 2 runs are already stored" in run(mine[1], dfl[1])
    assert shown() == [mine[1], dfl[1]]


def test_an_edited_solver_replaces_itself_under_any_spelling(run):
    run("mine.py")
    write("mine.py", MINE + "# edited")
    assert "Changed since the last run here: ./mine.py:solve" in run("./mine.py:solve")
    assert shown() == ["./mine.py:solve"]


@pytest.mark.parametrize("edited", ["late.py", "helper.py"])
def test_each_name_keeps_its_version(run, edited):
    write("late.py", LATE)
    write("helper.py", "")
    run("v1=late.py")
    write(edited, LATE + "# edited")
    assert "v1 is another version of late.py" in run("late.py")
    assert "already stored" in run("v2=late.py")
    assert shown() == ["v1", "v2"]
    assert "Changed since the last run here: v1" in run("v1=late.py")


def test_a_solver_whose_name_is_given_to_another_stays(run):
    run("Ours=mine.py[step=1]")
    assert "What was Ours here is now shown as mine.py[step=1]" in run("Ours=mine.py[step=2]")
    assert [(record.solver, record.history[0, 1]) for record in stored()] == [
        ("mine.py[step=1]", 4),
        ("Ours", 9),
    ]


def test_a_copy_of_a_file_and_a_second_name_are_shown_apart(run):
    write("copy/mine.py", MINE)
    assert "A and B are one solver" in run("mine.py", "copy/mine.py", "dfl", "A=dfl", "B=DFL", "B=dfl")
    assert shown() == ["mine.py", "copy/mine.py", "A", "B"]
    assert "two different solvers are named 'dfl'" in run("dfl", "dfl=mine.py", status=2)


def test_the_order_of_the_flags_is_the_order_shown(run):
    run("a=mine.py[step=1]", "b=mine.py[step=2]", "c=mine.py[step=3]")
    run("a=mine.py[step=1]", "c=mine.py[step=3]", "dfl")
    assert shown() == ["a", "b", "c", "dfl"]
    run("dfl", "new=mine.py", "b=mine.py[step=2]")
    assert shown() == ["a", "dfl", "new", "b", "c"]


def test_a_sweep_runs_each_combination(run):
    write("lr=1/mine.py", MINE)
    run("s={step}=mine.py[step={1,2},more={0,1}]", "lr=1/mine.py[step={3},more='{1,2}']")
    assert {record.solver: record.history[0, 1] for record in stored()} == {
        "s=1[more=0]": 4,
        "s=1[more=1]": 4,
        "s=2[more=0]": 9,
        "s=2[more=1]": 9,
        "lr=1/mine.py[step=3,more='{1,2}']": 16,
    }


@pytest.mark.parametrize(
    "solvers",
    [
        'solver = ["Ours=ours.py[step={1,2}]", {DFL = "dfl"}]',
        '[solvers]\nOurs = "ours.py[step={1,2}]"\nDFL = "dfl"',
    ],
)
def test_a_configuration_has_names_and_sweeps_of_files_beside_it(run, solvers):
    write("a=b/ours.py", MINE)
    write("a=b/study.toml", solvers)
    run(flags="--config a=b/study.toml")
    assert shown() == ["Ours[step=1]", "Ours[step=2]", "DFL"]


def test_slips_with_names_are_explained(run):
    assert "as in 'Ours=dfl[q=2]'" in run("dfl[q=2]=Ours", status=2)
    assert "as in 'Ours=mine.py'" in run("mine.py=Ours", status=2)
    write("study.toml", 'solvers.v1.2 = "dfl"')
    assert "a dot in quotes" in run(flags="--config study.toml", status=2)
    run("DFL=dfl[q=2]", "cobyla=dfl")


def walk(box, step=1, rule=None):
    box(box.x0 + step)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_python_takes_a_dict_and_partials(folder):
    def labels(solver):
        return dfobench.run(problem="hs1", solver=solver, budget=5, jobs=0)["solver"].tolist()

    assert labels([partial(walk, step=0.5), partial(walk, step=2)]) == ["walk[step=0.5]", "walk[step=2]"]
    assert labels({"x=[": "dfl[q={2}]", "Ours": partial(walk, step=2)}) == ["x=[[q=2]", "Ours"]
    assert shown() == ["walk[step=0.5]", "x=[[q=2]", "Ours"]
    with pytest.raises(dfobench.InputError, match="name must be some text"):
        labels({1: walk})


def test_the_label_of_a_partial_tells_its_arguments():
    assert function_label(partial(walk, step=np.float64(2), rule="a,b")) == "walk[step=2.0,rule='a,b']"
    assert (
        function_label(update_wrapper(partial(partial(walk, step=None), rule=min), walk))
        == "walk[step=none,rule=min]"
    )
    long_ones = {function_label(partial(walk, step=np.full(99, value))) for value in (1, 2, 2)}
    assert len(long_ones) == 2
    assert all(label.startswith("walk[step=ndarray-") for label in long_ones)
