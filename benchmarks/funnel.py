"""DEFT-FUNNEL's own time for an evaluation on the suite `funnel`, beside COBYQA's."""

from common import finish, own_seconds_per_evaluation, report

from dfobench.sources.catalog import suite_members


def main() -> None:
    ours, theirs = (own_seconds_per_evaluation(s, suite_members("funnel"), 300) for s in ("funnel", "cobyqa"))
    print(f"funnel {ours * 1e3:.2f} ms, COBYQA {theirs * 1e3:.2f} ms")
    report("funnel / COBYQA", ours / theirs, at_most=1)
    finish()


if __name__ == "__main__":
    main()
