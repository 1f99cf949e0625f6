"""The cost of counting and recording: hs100 through the Blackbox against its bare compiled formula."""

from common import finish, report, seconds

from dfobench.core.blackbox import Blackbox
from dfobench.core.recorder import Recorder
from dfobench.solvers.dfl.solver import solve
from dfobench.sources.catalog import catalog_recipe


def main() -> None:
    problem = catalog_recipe("hs100")()
    recorder = Recorder(problem.n, trace=True)
    solve(Blackbox(problem, 5000, recorder=recorder), q=2)
    points = [
        row.copy() for row in recorder.rows()[:, 3:]
    ]  # a real solver's, so as many are kept as in a run

    def call_all(function) -> None:
        for x in points:
            function(x)

    bare = seconds(lambda: call_all(problem.function), 30) / len(points)
    counted = seconds(lambda: call_all(Blackbox(problem, len(points))), 30) / len(points)
    print(f"bare {bare * 1e6:.2f} us, counted and recorded {counted * 1e6:.2f} us")
    report("counted / bare", counted / bare, at_most=4)
    finish()


if __name__ == "__main__":
    main()
