"""The tables, findings and figures of the papers on MADS and on the merit function, from made-up runs."""

from math import inf

import numpy as np
import pytest
from helpers import record

from dfobench.analysis.tables.table import cell_text
from dfobench.papers import mads, merit
from dfobench.papers.config import Paper
from dfobench.papers.progress_figures import mean_best, percent_gap
from dfobench.papers.runs import Column

MADS = Paper.named("mads")
MERIT = Paper.named("merit")
OPTIMUM = -10.0
PROBLEMS = [
    f"{family}-{n}-{start}"
    for family in ("hypersphere", "crescent")
    for n in (5, 10, 20, 50)
    for start in ("feasible", "infeasible")
]


def run(problem, history):
    iterates = np.array([(1, 3, 1), (5, -20, 1), (9, -8, 0)], float)
    return record(problem, "solver", history, f_best=OPTIMUM, evaluations=100, iterates=iterates)


def column(f, histories=None):
    """A run on every problem that has this f at once; but a run for each history that is given."""
    by_problem = {problem: [[(1, f, 0)]] for problem in PROBLEMS} | (histories or {})
    records = [run(problem, history) for problem, seeds in by_problem.items() for history in seeds]
    return Column("name", "solver", "experiment", records=records)


def mads_columns(given):
    solvers = [name for table in MADS.config["experiment"].values() for name in table["solvers"]]
    columns = {name: column(OPTIMUM) for name in solvers}
    for name in solvers:
        if name.startswith("styrene"):
            columns[name].absent = "it needs a program."
    return columns | given


def first_feasible(extreme, progressive):
    """The columns of Table 1's first feasible points."""
    return {"small eb": extreme, "large eb": extreme, "small pb": progressive, "large pb": progressive}


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(mads, "_figures", lambda columns: {})


def test_the_gap_is_that_of_the_mean_of_the_best_strictly_feasible_values():
    runs = [
        run("p", [(1, -2, 0), (2, -9, 0), (3, -50, 1e-12)]),
        run("p", [(1, -8, 0)]),
        run("p", [(1, -4, 0)]),
    ]
    assert mean_best(runs) == pytest.approx(-7)
    assert percent_gap(runs) == pytest.approx(30)
    assert percent_gap([*runs, run("p", [(1, -50, 1)])]) == inf


def test_mads_reports_the_worst_gap_of_ltmads_and_the_least_of_gps(no_figures):
    given = {
        "LTMADS-EB": column(-9.99, {"crescent-20-infeasible": [[(1, -9.9, 0)], [(1, -9.6, 0)]]}),
        "LTMADS-PB 2": column(-10, {"hypersphere-5-feasible": [[(1, -9.95, 0)]]}),
        "GPS-EB": column(-5, {"crescent-10-feasible": [[(1, -8, 0)]]}),
        "GPS-filter": column(-6),
    }
    found = dict(mads.measures(MADS, mads_columns(given)))
    assert {name: value for name, value in found.items() if name.endswith("gap")} == pytest.approx(
        {
            "hypersphere LTMADS-EB gap": 0.1,
            "hypersphere LTMADS-PB 1 gap": 0,
            "hypersphere LTMADS-PB 2 gap": 0.5,
            "hypersphere GPS least gap": 40,
            "crescent LTMADS-EB gap": 2.5,
            "crescent LTMADS-PB 1 gap": 0,
            "crescent LTMADS-PB 2 gap": 0,
            "crescent GPS least gap": 20,
        }
    )
    assert mads.build(MADS, mads_columns(given)).findings[1] == (
        "Crescent: the mean final f is above the optimum by at most 2.50% for LTMADS-EB, "
        "0.00% for LTMADS-PB 1, 0.00% for LTMADS-PB 2; for GPS, by at least 20%."
    )


def test_the_papers_verdict_on_styrene_is_judged_by_the_mean_and_each_run_is_counted(no_figures):
    def ending_at(feasible, infeasible):
        histories = {
            "styrene": [[(1, -1, 0), (9, f, 0)] for f in feasible],
            "styrene-infeasible": [[(1, -9, 1), (10 * (k + 1), f, 0)] for k, f in enumerate(infeasible)],
        }
        return column(OPTIMUM, histories)

    given = {f"styrene {method}": ending_at([-8, -8], [-7, -7]) for method in mads.LTMADS}
    given["styrene LTMADS-EB"] = ending_at([-7, -3], [-9, -3])
    given["styrene GPS-EB"] = ending_at([-4], [-2])
    given["styrene GPS-filter"] = ending_at([-6], [-5])
    outputs = mads.build(MADS, mads_columns(given))
    assert outputs.findings[-2:] == [
        "Figure 11, feasible start: unlike the paper's, not every LTMADS ends below GPS-filter, in the mean "
        "over the seeds. 5 of the 6 runs of LTMADS end below the better GPS.",
        "Figure 11, infeasible start: as published, each LTMADS ends below both GPS, in the mean "
        "over the seeds. 5 of the 6 runs of LTMADS end below the better GPS.",
    ]
    method, *cells = outputs.tables["styrene"].rows[2]
    assert method == "LTMADS-EB"
    assert [cell.value for cell in cells] == [1, 100, -5, -7, -3, 15, 100, -6, -9, -3]


def crescent(histories):
    """Runs from the infeasible start, by n."""
    return column(OPTIMUM, {f"crescent-{n}-infeasible": seeds for n, seeds in histories.items()})


def test_table_1_of_mads_has_means_over_the_seeds_and_over_both_progressive_barriers(no_figures):
    extreme = [[(1, -9, 1e-9), (10, -0.1, 0), (50, -3.7, 0)], [(12, -0.2, 0), (60, -3.7, 0)]]
    extreme.append([(35, -0.9, 0), (70, -3.91, 0)])
    given = {
        "LTMADS-EB": crescent({5: extreme}),
        "LTMADS-PB 1": crescent({5: [[(40, -1, 0), (90, -4, 0)]]}),
        "LTMADS-PB 2": crescent({5: [[(61, -2, 0), (90, -3, 0)]]}),
    }
    given |= first_feasible(given["LTMADS-EB"], crescent({5: [[(40, -1, 0)], [(61, -2, 0)]]}))
    row = [cell_text(cell) for cell in mads.build(MADS, mads_columns(given)).tables["table1"].rows[0]]
    assert row[:8] == ["5", "18.8", "-0.4", "-3.766", "19.0", "-0.4", "-3.770", ""]
    assert row[8:] == ["29.0", "-2.6", "-3.992", "50.5", "-1.5", "-3.500", "*"]
    found = dict(mads.measures(MADS, mads_columns(given)))
    assert [found[f"n = 5 pb {name}"] for name in ("first nf", "first f", "best f")] == [50.5, -1.5, -3.5]


@pytest.mark.parametrize(
    ("nf", "first", "best", "mark"),
    [(23, -0.49, -3.8, ""), (24, -0.4, -3.766, "*"), (19, -0.29, -3.766, "*"), (19, -0.4, -3.81, "*")],
)
def test_table_1_of_mads_allows_a_quarter_at_first_and_1_percent_at_the_end(
    no_figures, nf, first, best, mark
):
    # Printed: 18.8, -0.4 and -3.766.
    given = {"LTMADS-EB": crescent({5: [[(nf, first, 0), (99, best, 0)]]})}
    given["small eb"] = given["LTMADS-EB"]
    assert mads.build(MADS, mads_columns(given)).tables["table1"].rows[0][7] == mark


def test_a_size_counts_only_if_the_progressive_barrier_is_both_later_and_lower(no_figures):
    extreme = crescent({n: [[(10, -1, 0)]] for n in (5, 10, 20, 50)})
    progressive = crescent({5: [[(20, -2, 0)]], 10: [[(20, -1, 0)]], 20: [[(10, -2, 0)]], 50: [[(1, -9, 1)]]})
    columns = mads_columns(first_feasible(extreme, progressive))
    found = dict(mads.measures(MADS, columns))
    assert found["sizes with PB later and lower"] == 1
    assert found["n = 50 pb first nf"] == inf
    assert mads.build(MADS, columns).findings[2].endswith("for 1 of the 4 sizes.")


def test_a_run_of_figure_8_is_changed_if_its_progress_is_not_that_of_the_widest_barrier(no_figures):
    def runs(*values):
        records = [record("p", "solver", [(1, f, 0)], seed=seed) for seed, f in enumerate(values)]
        return Column("name", "solver", "experiment", records=records)

    given = {f"{secondary} h0_max = {h}": runs(-1, -2) for secondary in (1, 2) for h in (1000, 10000, 100000)}
    given |= {"1 h0_max = 1000": runs(-2, -1), "2 h0_max = 1000": runs(-1, -3)}
    found = dict(mads.measures(MADS, mads_columns(given)))
    assert (found["runs changed by h0_max = 1000"], found["runs changed by h0_max = 10000"]) == (3, 0)


def test_each_figure_of_mads_draws_its_own_runs():
    given = {"GPS-EB": column(-1, {"crescent-10-feasible": [[(1, -2, 0), (3, -9, 1e-9), (7, -3, 0)]]})}
    given["2 h0_max = 0"] = column(-4)
    figures = mads.build(MADS, mads_columns(given)).figures
    titles = {name: figure.axes[1].get_title() for name, (figure, _) in figures.items()}
    assert titles == {
        "figure6": "hypersphere-10-feasible",
        "figure7": "hypersphere-10-infeasible",
        "figure8": "LTMADS-PB 2 on hypersphere-50-feasible",
        "figure9": "crescent-10-feasible",
        "figure10": "crescent-10-infeasible",
    }
    gps, *_, optimum = figures["figure9"][0].axes[1].lines
    assert gps.get_xydata()[:-1].tolist() == [[1, -2], [7, -3]]
    assert optimum.get_ydata()[0] == OPTIMUM
    assert [axes.lines[0].get_ydata()[0] for axes in figures["figure8"][0].axes] == [OPTIMUM, -4]


def test_merit_reports_the_worse_start_and_draws_every_iterate():
    columns = {
        "n/2": column(-9, {"crescent-50-infeasible": [[(1, -9, 0)], [(1, -6, 0)]]}),
        "2n": column(-10, {"hypersphere-50-feasible": [[(1, -9.5, 0)]]}),
    }
    columns["n+1"] = column(-10)
    columns["n+1"].records[0].message = "iterations: 90; restorations: 3"
    columns["n/2"].records[0].message = "it ended; iterations: 1200; restorations: 0"
    only_checked = {"early n/2": column(-7), "short": column(-2), "short, weak penalty": column(-3)}
    expected = {
        "hypersphere n/2 gap": 10,
        "hypersphere 2n gap": 5,
        "crescent n/2 gap": 25,
        "crescent 2n gap": 0,
        "crescent n/2 gap after 5000": 30,
        "short best f": -2,
        "most iterations": 1200,
        "most restorations": 3,
    }
    found = dict(merit.measures(MERIT, columns | only_checked))
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    outputs = merit.build(MERIT, columns)
    assert "by 25.00% with n/2 directions, 0.00% with 2n directions" in outputs.findings[1]
    figure, _ = outputs.figures["figure2"]
    assert [axes.get_title() for axes in figure.axes] == ["crescent-50-feasible", "crescent-50-infeasible"]
    assert figure.axes[0].lines[0].get_xydata()[:-1].tolist() == [[1, 3], [5, -20], [9, -8]]
