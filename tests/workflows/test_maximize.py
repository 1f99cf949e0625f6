"""Maximizing f gives what minimizing -f gives, and every output has the user's sign."""

import re
from pathlib import Path

import pytest
from helpers import read_csv, stored, write

from dfobench.analysis.plots.convergence import draw_convergence
from dfobench.analysis.scores.criterion import TESTS
from dfobench.campaign import status_report
from dfobench.campaign.execute import run_here
from dfobench.campaign.plan import Listener, make_plan
from dfobench.campaign.settings import make_settings

pytestmark = pytest.mark.exact_arithmetic

# f is 702 at the start, and 711 at best. It fails where a > 4.5.
F = "711 - (a - 3)**2 + 0*sqrt(4.5 - a)"
COMMON = 'names = ["a", "k"]\nx0 = [0, 1]\nlower = 0\nupper = 9\ninteger = ["k"]\nsubject_to = "a + k <= 6"\n'
RUN = "run --solver dfl --solver mads-pb --budget 80 --seeds 2 --jobs 0 --trace"
NEGATED = re.compile(r"-7[01]\d")


@pytest.fixture
def both(cli):
    write("most/p.toml", f'{COMMON}maximize = "{F}"\nf_best = 711')
    write("least/p.toml", f'{COMMON}minimize = "-({F})"\nf_best = -711')
    cli(f"{RUN} --problem least/p.toml --out least")
    return cli(f"{RUN} --problem most/p.toml --out most")


def test_the_results_are_those_of_minimizing_the_negative(cli, both):
    for most, least in zip(read_csv("most/results.csv"), read_csv("least/results.csv"), strict=True):
        assert (most["sense"], most["f_ref"]) == ("maximize", "711.0")
        assert most["solved_at"] == least["solved_at"] != ""
        for column in ("f", "best_f"):
            assert float(most[column]) == -float(least[column]) > 710
    assert "f >= f_ref - 1e-4 max(1, |f_ref|)" in both.stdout
    assert "f >= f_L - 1e-4 (f_L - f_0)" in cli("table most --test more-wild").stdout
    assert "-f" in cli("table most --test merit").stdout


def test_no_output_has_the_other_sign(cli, both):
    commands = ["table most --kind runs", "log most", "export most", "show most/p.toml --at a=2"]
    for command in [*commands, "list problems --suite most/p.toml"]:
        printed = cli(command).stdout
        assert re.search(r"\b71[01]", printed), command
        assert not NEGATED.search(re.sub("provenance.*|[0-9a-f]{32}", "", printed)), command
    cli("report most --out page.html")
    page = Path("page.html").read_text("utf-8")
    assert 'data-value="711.0"' in page
    assert "(f_ref &minus; f)" in page


def test_the_convergence_plot_has_the_users_f_and_a_falling_error(both):
    (drawing,) = draw_convergence(stored("most"), 1e-4)
    for line in drawing.figure.axes[0].lines:
        assert all(0 < error <= 9 / 711 for error in line.get_ydata())
    for _, _, _, mean, least, most, *_ in drawing.table.rows:
        assert 702 <= least <= mean <= most <= 711


def test_an_export_reads_back(cli, both):
    cli("export most --out all.csv")
    assert "-inf" in {row["f"] for row in read_csv("all.csv")}  # a failure has the worst value
    for options in ["--kind runs", *(f"--kind costs --test {test}" for test in TESTS)]:
        assert cli(f"table all.csv {options}").output == cli(f"table most {options}").output
    cli("check most --baseline most/results.csv")


def test_a_history_from_elsewhere_has_the_users_sign(cli, both):
    rows = ["p,mine,1,702,0", "p,mine,2,,", "p,mine,3,711,0"]
    write("plain.csv", "\n".join(["problem,solver,evaluation,f,violation", *rows]))
    printed = cli("table most plain.csv --solver mine --kind runs").stdout
    assert re.search(r"711 +0 +711 +3 +maximize", printed)
    assert "taken to be the f that is maximized" in printed

    for sense, status in (("maximize", 0), ("minimize", 2)):
        write(
            "stated.csv",
            "\n".join(["problem,solver,evaluation,f,violation,sense", *(f"{row},{sense}" for row in rows)]),
        )
        cli("table most stated.csv", status=status)

    write("history.txt", "0 1 -702 -5\n3 1 -711 -2\n")
    printed = cli("table 'history.txt[problem=most/p.toml,solver=NOMAD]' --kind runs").stdout
    assert re.search(r"711 +0 +711 +2 +maximize", printed)


def test_messages_and_caveats(cli):
    write("p.toml", f'{COMMON}maximize = "{F}"\nf_best = 705')
    cli("run --problem p.toml --solver dfl --jobs 0 --stop-at 1e-3")
    assert "at f >= 704.295 and" in read_csv()[0]["message"]
    printed = cli("run --problem p.toml --solver dfl --jobs 0").output
    assert re.search(r"found f = 7[01]\d.* above f_best = 705", " ".join(printed.split()))

    noisy = (
        "import dfobench, random\np = dfobench.Problem(lambda x: 700 + random.random(), [0], maximize=True)"
    )
    write("noisy.py", noisy)
    cli("run --problem noisy.py:p --solver dfl --budget 5 --jobs 0 --out noisy")
    assert re.search(r"f was 700\.\d+ and then 700\.", read_csv("noisy/results.csv")[0]["message"])


def test_mixed_senses_are_worded_for_both(cli, both):
    printed = cli("run --problem hs21 --problem most/p.toml --solver dfl --jobs 0").stdout
    assert "f <= f_ref + 1e-4 max(1, |f_ref|), for -f where f is maximized" in " ".join(printed.split())


def test_progress(folder, monkeypatch):
    monkeypatch.setattr(status_report, "SECONDS_BETWEEN_REPORTS", 0)
    write("p.toml", f'{COMMON}maximize = "{F}"')
    (task,) = make_plan(make_settings({"problem": "p.toml", "solver": "dfl", "budget": 9}), Listener())
    reports = []
    run_here(task, reports.append)
    assert reports[0].best == (702, 0)
