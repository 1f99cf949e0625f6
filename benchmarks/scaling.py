"""From 10,000 to 100,000 runs: the time and memory of run, of a resume and of profile."""

import tempfile

from common import Usage, dfobench, finish, report


def measure(seeds: int) -> dict[str, Usage]:
    """50 problems, 2 solvers and 20 evaluations a run, so that the harness is most of the work."""
    with tempfile.TemporaryDirectory() as folder:
        run = (
            "run",
            "--suite=dfl-2010",
            "--solver=dfl",
            "--solver=dfl[q=2]",
            "--budget=20",
            f"--seeds={seeds}",
        )
        return {
            "run": dfobench(*run, f"--out={folder}"),
            "resume": dfobench(*run, f"--out={folder}"),
            "profile": dfobench("profile", folder),
        }


def main() -> None:
    small, large = measure(100), measure(1000)
    for step in small:
        print(f"{step}: {small[step].seconds:.1f} s, then {large[step].seconds:.1f} s")
        report(f"{step}, growth of time", large[step].seconds / small[step].seconds, at_most=12)
        report(f"{step}, largest process in GB", large[step].gigabytes, at_most=1)
    finish()


if __name__ == "__main__":
    main()
