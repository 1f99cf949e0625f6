"""S2MPJ and CUTEst, against the real libraries, and the filters."""

import os

import numpy as np
import pytest
from helpers import named, read_csv, spawn

from dfobench.core.errors import InputError
from dfobench.sources.libraries import cutest_build

# Between them: no constraints, two-sided, linear and nonlinear ones, equalities, a start outside the bounds.
SAMPLE = ["hs1", "hs21", "hs32", "hs67", "hs71", "hs83", "hs114", "bt11", "hatfldh"]


def require_cutest():
    try:
        cutest_build.sif_folder()
    except InputError:
        pytest.skip("CUTEst is not installed")


@pytest.fixture(params=["s2mpj", "cutest"])
def library(request):
    require_cutest() if request.param == "cutest" else pytest.importorskip("optiprofiler")
    return request.param


@pytest.mark.parametrize("name", SAMPLE)
def test_the_catalog_agrees_with_the_library(library, name):
    ours, theirs = named(name), named(f"{library}:{name}")
    assert (theirs.name, theirs.kind, theirs.f_best) == (f"{library}:{name.upper()}", ours.kind, ours.f_best)
    np.testing.assert_allclose([ours.x0, ours.lower, ours.upper], [theirs.x0, theirs.lower, theirs.upper])
    for x in ours.x0 * np.random.default_rng(0).uniform(0.95, 1.05, (3, ours.n)):
        for mine, other in zip(ours.evaluate(x), theirs.evaluate(x), strict=True):
            np.testing.assert_allclose(
                np.sort(mine, axis=None), np.sort(other, axis=None), rtol=1e-4, atol=1e-9
            )


def test_a_size_parameter_and_a_fixed_variable(library):
    assert named(f"{library}:ARWHEAD[N=100]").n == 100
    assert named(f"{library}:HS35MOD").n == 3


def test_unknown_names_are_refused_before_any_build(library):
    with pytest.raises(InputError, match="Did you mean 'ARWHEAD'"):
        named(f"{library}:ARWHED")
    with pytest.raises(InputError, match="unknown parameter 'M'"):
        named(f"{library}:ARWHEAD[M=3]")


def test_a_suite_from_another_library_and_a_selection_from_all_of_it(cli, library):
    cli(f"run --suite hs --source {library} --name hs21 --solver dfl")
    assert [(row["problem"], bool(row["solved_at"])) for row in read_csv()] == [(f"{library}:HS21", True)]
    listed = cli(f"list problems --suite {library} --max-n 2 --constraints linear").stdout
    assert f"{library}:HS21 " in listed
    assert f"{library}:HS22 " not in listed


def show_hs6(**environment):
    return spawn("show cutest:HS6", env=os.environ | environment)


def test_two_commands_share_a_build_and_a_killed_one_is_redone(tmp_path):
    require_cutest()
    both = [show_hs6(PYCUTEST_CACHE=str(tmp_path / "new")) for _ in range(2)]
    assert all("n = 2" in process.communicate()[0] for process in both)
    (build,) = tmp_path.glob("new/*/HS6x*")
    for file in (cutest_build.FINISHED, "__init__.py"):
        (build / file).unlink()
    assert "n = 2" in show_hs6(PYCUTEST_CACHE=str(tmp_path / "new")).communicate()[0]


def test_a_size_that_the_sif_file_does_not_offer_is_refused():
    require_cutest()
    with pytest.raises(InputError, match=r"offers N = .*100.*; not 7"):
        named("cutest:ARWHEAD[N=7]")


def test_without_cutest_the_error_points_to_the_install_guide(tmp_path):
    process = show_hs6(MASTSIF=str(tmp_path / "absent"), PYCUTEST_CACHE=str(tmp_path))
    assert cutest_build.INSTALL_GUIDE in process.communicate()[0]
    assert process.returncode == 2


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ("--min-n 15", "hs117 hs118 hs119"),
        ("--constraints bounds --max-n 2 --name hs?", "hs1 hs2 hs3 hs4 hs5"),
        ("--constraints linear,equality --name HS2*", "hs28"),
        ("--constraints inequality --name hs7?", "hs70 hs72 hs76"),
    ],
)
@pytest.mark.usefixtures("no_workers")
def test_filters(cli, filters, expected):
    listed = cli(f"list problems --suite hs --format csv {filters}").stdout.splitlines()[1:]
    assert [line.partition(",")[0] for line in listed] == expected.split()
    cli(f"run --suite hs --solver dfl --budget 1 {filters}")
    assert [row["problem"] for row in read_csv()] == expected.split()


def test_a_parameter_with_a_slash_and_a_value_in_another_spelling(library):
    assert named(f"{library}:MODBEALE[n/2=1,ALPHA=50]").n == 2


def test_s2mpj_is_not_left_to_round_a_size():
    pytest.importorskip("optiprofiler")
    with pytest.raises(InputError, match="N must be a whole number"):
        named("s2mpj:ARWHEAD[N=7.5]")


def test_a_sif_file_with_no_parameter_has_a_size(cli):
    require_cutest()
    assert (
        "cutest:PRICE3B,2,"
        in cli("list problems --suite cutest --name PRICE3* --max-n 2 --format csv").stdout
    )
