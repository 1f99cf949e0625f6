import numpy as np
import pytest

import dfobench


def test_run_and_profile_take_objects_and_return_frames_and_figures(folder):
    def halfway(box):
        box(box.x0 / 2)

    bowl = dfobench.Problem(lambda x: (x @ x, 1 - x[0]), np.ones(2) * 2, lower=0, name="bowl", f_best=1)
    rows = dfobench.run(problem=[bowl, "hs21"], solver=["dfl", halfway], budget="100n")
    assert rows[["problem", "solver", "mi"]].to_numpy().tolist()[:2] == [
        ["bowl", "dfl", 1],
        ["bowl", "halfway", 1],
    ]
    assert rows.solved_at.notna().tolist() == [True, False, True, False]
    profile = dfobench.profile(kind="data")["data"]
    assert profile.curves.groupby("solver").share.max().to_dict() == {"dfl": 1, "halfway": 0}
    assert "2 problems" in profile.figure.axes[0].get_title()
    assert not list(folder.rglob("*.png"))


def test_a_mistake_raises_input_error(folder):
    with pytest.raises(dfobench.InputError, match="Did you mean 'hs'"):
        dfobench.run(suite="hss", solver="dfl")
    dfobench.run(problem="hs21", solver="dfl")
    with pytest.raises(dfobench.InputError, match="Did you mean 'data'"):
        dfobench.profile(kind="date")


def test_every_public_name_exists():
    assert all(getattr(dfobench, name) for name in dfobench.__all__)
