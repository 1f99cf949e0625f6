from dataclasses import replace
from math import inf

import pytest
from helpers import record

from dfobench.analysis.scores.caveats.noted import ReferenceRecord, fields_of
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import cost_matrix
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.outside_record import OutsideRecord
from dfobench.analysis.scores.ranking import rank_solvers
from dfobench.analysis.scores.timing import Timing
from dfobench.core.errors import InputError

ONE_JOB = {"date": "today", "settings": {"jobs": 1}}
# One needs few evaluations and thinks for 10 ms before each. The other needs many, and takes 0.1 ms.
FRUGAL = record("p", "frugal", [[10, 0, 0]], evaluations=20, seconds=0.2, provenance=ONE_JOB)
QUICK = record("p", "quick", [[100, 0, 0]], evaluations=400, seconds=0.04, provenance=ONE_JOB)


def timed(records, added=0.0, **options):
    return cost_matrix(Comparison(records).costs(Criterion(timing=Timing(added), **options)))


def notes(records, added=0.0, **options):
    return [
        caveat.brief for caveat in Comparison(records).caveats(Criterion(timing=Timing(added), **options))
    ]


def test_the_time_is_the_runs_share_up_to_the_solving_evaluation_plus_what_is_added():
    unsolved = replace(QUICK, solver="unsolved", f_best=0.0, history=QUICK.history + 1)
    assert timed([FRUGAL, QUICK, unsolved]).seconds[0] == pytest.approx([0.1, 0.01, inf])
    assert timed([FRUGAL, QUICK], added=2).seconds[0] == pytest.approx([20.1, 200.01])
    assert timed([FRUGAL, QUICK], added=2, by_returned=True).seconds[0] == pytest.approx([40.2, 800.04])


@pytest.mark.parametrize(
    ("added", "winner"), [(0, "quick"), (0.0009, "quick"), (0.0011, "frugal"), (3600, "frugal")]
)
def test_the_speed_of_the_simulation_decides_the_winner(added, winner):
    first, second = rank_solvers(timed([FRUGAL, QUICK], added)).standings
    assert (first.solver, second.rank) == (winner, 2)


def test_the_ranking_is_as_sharp_in_microseconds_as_in_seconds():
    faster = [replace(run, seconds=run.seconds / 1000 * 1.5) for run in (FRUGAL, QUICK)]
    slower = [replace(run, seconds=run.seconds * 1.5) for run in (FRUGAL, QUICK)]
    areas = [[standing.area for standing in rank_solvers(timed(runs)).standings] for runs in (faster, slower)]
    assert areas[0] == pytest.approx(areas[1])


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (replace(QUICK, provenance=ONE_JOB | {"date": "yesterday"}), "different machines"),
        (replace(QUICK, provenance={"settings": {"jobs": None}}), "side by side"),
        (replace(QUICK, seconds=40), "replayed"),
        (ReferenceRecord(**fields_of(QUICK), processor="a Z80"), "quick were timed on another machine"),
    ],
)
def test_each_way_in_which_times_mislead_is_noted_until_the_added_time_dwarfs_them(other, words):
    assert any(words in note for note in notes([FRUGAL, other]))
    assert not notes([FRUGAL, other], added=60)


def test_only_a_part_of_a_run_is_an_estimate():
    runs = [replace(run, returned=(0, 0)) for run in (FRUGAL, QUICK)]
    (note,) = notes(runs)
    assert "is an estimate" in note
    assert not notes(runs, by_returned=True)


def test_a_run_with_no_time_is_refused():
    with pytest.raises(InputError, match="quick on p has none"):
        timed([FRUGAL, OutsideRecord(**fields_of(QUICK), unknown={"seconds"})])
