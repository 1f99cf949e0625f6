"""MADS's own time for an evaluation: as a run grows, and beside NOMAD's at its defaults."""

from common import finish, own_seconds_per_evaluation, report


def main() -> None:
    short, long = (
        own_seconds_per_evaluation("mads-pb", ["crescent-50-infeasible"], budget, repeats=3)
        for budget in (3000, 30000)
    )
    print(f"mads-pb, n = 50: {short * 1e6:.0f} us over 3,000 evaluations, {long * 1e6:.0f} us over 30,000")
    report("30,000 / 3,000", long / short, at_most=1.1)  # 1, and a tenth for the noise of timing
    problems = ["crescent-5-infeasible", "hypersphere-10-infeasible"]
    ours, nomad = (own_seconds_per_evaluation(solver, problems, 500) for solver in ("mads-pb", "nomad"))
    print(f"n = 5 and 10, 500 evaluations: mads-pb {ours * 1e6:.0f} us, NOMAD {nomad * 1e6:.0f} us")
    report("mads-pb / NOMAD", ours / nomad, at_most=0.1)
    finish()


if __name__ == "__main__":
    main()
