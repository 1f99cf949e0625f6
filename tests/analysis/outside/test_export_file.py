import numpy as np
from helpers import record

from dfobench.analysis.outside import export_file
from dfobench.analysis.outside.export_file import ExportLayout
from dfobench.files.csv_text import csv_line


def test_a_smaller_problem_is_padded_and_the_text_is_that_of_the_rows(monkeypatch):
    monkeypatch.setattr(export_file, "NUMBERS_AT_A_TIME", 1)
    small = record(
        "p", "=a,b", [(1, 5, 0), (4, 3, 0.5), (6, 2, 1), (7, 1, 2)], points=np.arange(4.0)[:, None]
    )
    large = record(
        "q", "b", [(2, 6, 0)], n=2, seed=3, points=np.ones((1, 2)), features="noise", maximize=True
    )
    layout = ExportLayout([small, large], 1e-4, 1e-4)
    rows = [*layout.rows(small), *layout.rows(large)]
    assert layout.columns[:9] == [
        "problem",
        "solver",
        "seed",
        "features",
        "evaluation",
        "f",
        "violation",
        "x1",
        "x2",
    ]
    assert rows[1][:9] == ["p", "=a,b", 0, "", 4, 3.0, 0.5, 1.0, None]
    assert rows[4][:9] == ["q", "b", 3, "noise", 2, -6.0, 0.0, 1.0, 1.0]
    assert {len(row) for row in rows} == {len(layout.columns)}
    assert "".join([*layout.csv(small), *layout.csv(large)]) == "".join(map(csv_line, rows))
    assert "features" not in ExportLayout([small], 1e-4, 1e-4).columns
