import json
import sys

import pytest
from helpers import has_ended, named, read_csv, solve, wait_until, write

from dfobench.core.errors import InputError
from dfobench.sources.lookup import Finder


def program(script, outputs=("objective", "relaxable"), more=""):
    write(
        "sim/sim.py",
        f"import sys\nx = [float(word) for word in open(sys.argv[-1]).read().split()]\n{script}\n",
    )
    command = json.dumps([sys.executable, "-S", "sim.py"])
    write("sim/p.toml", f"x0 = [0.1, 2]\ncommand = {command}\noutputs = {json.dumps(outputs)}\n{more}")
    return named("sim/p.toml")


@pytest.mark.exact_arithmetic
def test_a_programs_outputs_are_sorted_by_their_kinds(folder):
    problem = program(
        "print(x[0], 2, '3.0D0'); print(x[1], 5)", ["EB", "equality", "PB", "OBJ", "ignore"], "linear = [3]"
    )
    assert problem.evaluate(problem.x0) == (2, [0.1, 3], [2])
    assert (problem.unrelaxable, problem.linear_g) == ((0,), (1,))


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("print(1, 2); sys.exit('no licence')", "exited with status 1: no licence"),
        ("print(1)", "printed 1 numbers, not 2"),
        ("print('ERROR 13')", "printed text: 'ERROR 13'"),
        ("print(1, 1e20)", "output 2 of the program is 1e+20"),
    ],
)
@pytest.mark.usefixtures("no_workers")
def test_a_failed_call_is_counted_and_its_cause_shown(cli, script, cause):
    program(script)
    assert cause in cli("run --problem sim/p.toml --solver dfl --budget 2", status=1).stderr
    assert (read_csv()[0]["evaluations"], read_csv()[0]["best_f"]) == ("2", "")


def test_the_time_limit_ends_a_call_and_its_children(folder):
    # A shell, since on a busy machine Python might not even start within the limit.
    write("sim.sh", "sleep 60 &\necho $! > pid\nwait\n")
    write("p.toml", 'n = 1\ncommand = "sh sim.sh"\noutputs = "OBJ"\ntime_limit = 1.5')
    assert "time limit of 1.5 s" in solve("dfl", "p.toml", 1).message
    wait_until(lambda: has_ended((folder / "pid").read_text()))


def test_no_shell_reads_the_command_and_show_does_not_run_it(cli, folder):
    write("p.toml", 'n = 1\ncommand = "touch ran;touch shell"\noutputs = "OBJ"')
    cli("show p.toml")
    assert not list(folder.glob("ran*"))
    cli("show p.toml --at 1")
    assert (folder / "ran;touch").exists()


def test_an_edited_program_is_another_problem(folder):
    assert program("print(1, 2)").fingerprint != program("print(1, 3)").fingerprint


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ('command = "./absent"\noutputs = "OBJ"', "was not found"),
        ('command = "./p.toml"\noutputs = "OBJ"', "not executable"),
        ('command = "true"\noutputs = ["objectiv"]', "Did you mean 'objective'"),
        ('command = "true"\noutputs = "PB"', "exactly one objective"),
        ('command = "true"\noutputs = "objective"\nmaximize = true', 'put "maximize" in outputs'),
        ('command = "true"\noutputs = "OBJ"\nread = "middle"', "unknown place to read"),
        ('command = "true"\noutputs = "OBJ"\nread = "last"\nread_after = "f"', "not both"),
        ('command = "C:\\temp\\run.exe"\noutputs = "OBJ"', "single quotes"),
    ],
)
def test_bad_program_files(folder, keys, complaint):
    write("p.toml", f"n = 1\n{keys}")
    with pytest.raises(InputError, match=complaint):
        named("p.toml")


def shell(script, outputs, more=""):
    command = json.dumps(["sh", "-c", script])
    write("p.toml", f'x0 = [0]\nlower = 0\nupper = 1\ncommand = {command}\noutputs = "{outputs}"\n{more}')


@pytest.mark.parametrize(
    ("script", "outputs", "more", "g"),
    [
        ("echo 2.5 -2; echo 7 8", "OBJ PB", "", [-2]),
        ("echo 2.5 -inf", "OBJ PB", "", [-1e20]),
        ("echo 0 2.5", "CNT_EVAL OBJ", "", []),
        ("echo a 2.5 - b 1 2", "( EXTRA_O OBJ - BBO_UNDEFINED F EB-R )", "", [1, 2]),
        ("echo Starting; echo 2.5", "objective", 'read = "Last"', []),
        ("echo 1; echo f = 2.5; echo 3", "objective", 'read_after = "f ="', []),
        ('echo 1; echo 2.5 > "$0.output"', "OBJ", 'read = "output file"', []),
        ("echo 2.5; yes log | head -c 1100000", "OBJ", "", []),
    ],
)
@pytest.mark.exact_arithmetic
def test_nomads_convention_and_logs(folder, script, outputs, more, g):
    shell(script, outputs, more)
    problem = named("p.toml")
    assert problem.evaluate(problem.x0) == (2.5, g, [])


@pytest.mark.parametrize(
    ("script", "outputs", "cause"),
    [
        ("echo -inf 0", "OBJ PB", "output 1 of the program is -inf"),
        ("echo 1 1.#INF", "OBJ PB", "output 2 of the program is inf"),
        ("echo 1 -1.#IND", "OBJ PB", "output 2 of the program is nan"),
        ("echo 2.5 1", "CNT_EVAL OBJ", "CNT_EVAL is 0 or 1"),
        ("echo 1; echo 2.5", "objective", "more numbers"),
    ],
)
def test_values_that_fail(cli, script, outputs, cause):
    shell(script, outputs)
    assert cause in cli("show p.toml --at 0").stdout


def test_a_call_that_nomad_would_not_count_is_counted_and_run_says_so(cli):
    shell("echo >> calls; echo 0 2.5", "CNT_EVAL OBJ")
    told = cli("run --problem p.toml --solver dfl --budget 2 --jobs 0").stderr
    assert "Every call counts" in told
    assert read_csv()[0]["evaluations"] == "2"


def test_where_the_numbers_are_read_is_part_of_the_problem(folder):
    fingerprints = []
    for more in ("", 'read = "first line"', 'read = "last line"', 'read_after = "f"'):
        shell("echo 1", "OBJ", more)
        fingerprints.append(named("p.toml").fingerprint)
    assert len(set(fingerprints)) == 4
    assert fingerprints[0] == "a41cf79569992081359a85933bb5cef3"  # as folders of runs have it


def test_only_run_and_at_run_the_program_even_for_a_random_start(cli, folder):
    shell("touch ran; echo 1 1", "OBJ PB")
    assert "not drawn" in cli("show p.toml[start=1]").stdout
    assert "p[start=1]" in cli("list problems --suite p.toml[start=1]").stdout
    assert not (folder / "ran").exists()
    assert "x0          0.5118" in cli("show p.toml[start=1] --at 0").stdout


def test_the_program_is_announced_once_before_it_is_run(folder):
    shell("touch ran; echo 1 1", "OBJ PB")
    told = []
    finder = Finder(announce=lambda text: told.append((text, (folder / "ran").exists())))
    finder.find(problems=["p.toml[start=1]", "p.toml[start=2]"])
    assert told == [(f"Each evaluation runs this program in {folder}: sh -c 'touch ran; echo 1 1'", False)]
