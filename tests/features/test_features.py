import numpy as np
import pytest
from helpers import read_csv, solve, stated, stored

from dfobench.core.blackbox import Blackbox
from dfobench.core.record import FAILED
from dfobench.core.recorder import Recorder
from dfobench.features.registry import FEATURES, altered, canonical
from dfobench.solvers.methods import METHODS

PROBLEM = stated(
    "100 + x1**2 + 3*x2 + x3*x4", "x1 + 2*x2 <= 1", "x1*x3 <= 9", "x2 - x4 == 2",
    x0=[0.5, 0.125, 1, 3], lower=[0, -5, 1, -np.inf], upper=[4, 5, 1, 7],
)  # fmt: skip


def seen(*features, seed=0):
    recorder = Recorder(4, trace=True)
    return altered(
        Blackbox(PROBLEM, 10**4, seed, recorder=recorder), canonical(features), "p", seed
    ), recorder


def samples(*features):
    box, _ = seen(*features)
    return np.array([[f, *g, *h] for f, g, h in (box(box.x0) for _ in range(2000))])


@pytest.mark.parametrize("features", [*([name] for name in FEATURES), list(FEATURES)], ids=" ".join)
def test_the_record_holds_the_true_values_and_the_seed_decides_the_rest(features):
    told = []
    for _ in range(2):
        box, recorder = seen(*features)
        points = box.x0 + np.random.default_rng(0).normal(size=(12, box.n))
        told.append(np.column_stack(box.batch(points)))
        assert box.evaluations == 12
        for (_, f, violation, *x), point in zip(recorder.rows(), points, strict=True):
            assert (f, violation) == pytest.approx(PROBLEM.value(x), rel=1e-12)
            assert x == pytest.approx(box.full_point(point).tolist(), rel=1e-12)
    np.testing.assert_allclose(*told, rtol=1e-12)


def test_noise_has_its_level():
    truth = samples()[0]
    assert (samples("noise[level=0.5]") - truth).std(axis=0) == pytest.approx([0.5] * 4, rel=0.1)
    assert (samples("relative-noise[level=0.01]") / truth).std(axis=0) == pytest.approx([0.01] * 4, rel=0.1)
    assert (samples("noise[on=f]") == truth).all(axis=0).tolist() == [False, True, True, True]


def test_digits_failures_and_yes_no():
    assert samples("digits[k=2]")[0].tolist() == [100, -0.25, -8.5, -4.9]
    assert np.isinf(samples("failures[rate=0.2]")).mean() == pytest.approx(0.2, abs=0.03)
    assert samples("yes-no")[0, 1:].tolist() == [0, 0, 1]


def test_unrelaxable_hides_f_where_an_inequality_is_broken():
    box, _ = seen("unrelaxable")
    assert box.unrelaxable.all()
    assert [box(x).f < np.inf for x in (box.x0, [3, 3, 3], [-1, 0, 0])] == [True, False, False]


def test_a_perturbed_start_depends_on_the_seed_and_is_the_records_start():
    starts = [seen("perturbed-start", seed=seed)[0].x0 for seed in (0, 1)]
    assert np.linalg.norm(starts[0] - [0.5, 0.125, 3]) == pytest.approx(0.1 * np.linalg.norm([0.5, 0.125, 3]))
    assert not np.array_equal(*starts)
    record = solve("dfl", PROBLEM, 5, features="perturbed-start")
    assert record.start == tuple(record.history[0, 1:]) != PROBLEM.value(PROBLEM.x0)


@pytest.mark.parametrize(
    "features", [["permuted"], ["scaled"], ["rotated"], ["rotated", "scaled", "permuted"]]
)
def test_new_variables_state_the_same_problem(features):
    box, _ = seen(*features, seed=3)
    np.testing.assert_array_equal(box.full_point(box.x0), PROBLEM.x0)
    a, b, e, sides = box.linear_constraints()
    for y in box.x0 + np.random.default_rng(0).normal(0, 3, (40, 3)) * np.abs(box.x0):
        _, g, h = box(y)
        assert not np.allclose(y, box.full_point(y)[[0, 1, 3]])
        inside = (box.lower <= y).all() and (y <= box.upper).all() and (g[2:] <= 0).all()
        assert inside == ((PROBLEM.lower <= box.full_point(y)) & (box.full_point(y) <= PROBLEM.upper)).all()
        np.testing.assert_allclose([*(a @ y - b), *(e @ y - sides)], [*g[box.linear_g], *h], atol=1e-7)


def test_noisy_constraints_cannot_be_had_exactly():
    assert not seen("noise")[0].linear_constraints()[0].size


@pytest.mark.parametrize("solver", [name for name, method in METHODS.items() if not method.remedy])
@pytest.mark.parametrize(
    "features", ["unrelaxable + failures[rate=0.3]", "yes-no + noise", "rotated + scaled"]
)
def test_the_solvers_survive(solver, features):
    record = solve(solver, "hs65", 60, features=features)
    assert record.status not in FAILED, record.log


@pytest.mark.usefixtures("no_workers")
def test_features_are_part_of_a_runs_identity_and_are_never_mixed(cli, folder):
    run = "run --problem hs21 --problem hs35 --solver dfl --budget 200"
    cli(run)
    assert "features" not in read_csv()[0]
    cli(f"{run} --feature noise[level=0.1] --feature permuted")
    assert (
        "2 of 2 runs are already stored"
        in cli(f"{run} --feature PERMUTED --feature noise[level=1e-1]").stderr
    )
    assert [record.features for record in stored()] == ["", "noise[level=0.1,on=all] + permuted"] * 2
    assert len(cli("table --kind summary --format csv").stdout.splitlines()) == 3
    cli("profile")
    assert len(list(folder.glob("results/runs/data*.png"))) == 2
    assert len(cli("table --format csv --feature none").stdout.splitlines()) == 3


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("nosie", "Did you mean 'noise'"),
        ("noise[levle=1]", "Did you mean 'level'"),
        ("failures[rate=5]", "from 0 to 1"),
        ("digits[k=2.5]", "whole number"),
        ("noise --feature noise[level=1]", "twice"),
    ],
)
def test_mistakes(cli, flags, complaint):
    assert complaint in cli(f"run --problem hs21 --solver dfl --feature {flags}", status=2).stderr
