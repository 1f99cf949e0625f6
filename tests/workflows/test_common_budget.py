"""A run that is cut short is the run that the smaller budget would have given."""

from helpers import solve, write

from dfobench.workflows.common_budget import cut_short


def test_a_cut_run_is_that_of_the_smaller_budget():
    long, short = solve("dfl", "hs71", budget=90), solve("dfl", "hs71", budget=30)
    cut = cut_short(long, 30)
    assert cut.history.tolist() == short.history.tolist()
    assert cut.points.tolist() == short.points.tolist()
    assert (cut.status, cut.evaluations, cut.budget, cut.returned) == ("budget", 30, 30, None)
    assert cut.seconds < long.seconds
    assert cut_short(long, 90).returned == long.returned


def test_the_budget_holds_for_a_file_of_costs_too(cli):
    write("costs.csv", "problem,n,mine\np,2,20\nq,2,21\n")
    result = cli("table costs.csv --budget 10n --format csv")
    assert [line.split(",")[-1] for line in result.stdout.splitlines()] == ["mine", "20", "fail"]
    assert "Compared up to 10n evaluations" in result.stderr
    write("bare.csv", "problem,mine\np,20\n")
    assert "needs the number of variables" in cli("table bare.csv --budget 10n", status=2).stderr
