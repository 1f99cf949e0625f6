"""`run`'s flags that choose problems, applied to results. A problem is built only where its record cannot tell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import known_sizes
from dfobench.analysis.scores.outside_record import unknown_fields
from dfobench.analysis.scores.wording import listed
from dfobench.core.errors import InputError, unknown
from dfobench.files.numbers import checked_whole
from dfobench.sources import catalog
from dfobench.sources.lookup import COLLECTIONS, Finder
from dfobench.sources.selection import KINDS, SENSES, Filter, ProblemSummary, sense_of
from dfobench.workflows.selection import Selection

CATALOG = "catalog"
MOST_VARIABLES = 10**9


def suite_problems(suites: Sequence[str], names: Sequence[str]) -> list[str]:
    """Those of the names that belong to one of the suites, from whichever source and start."""
    found = []
    for suite in suites:
        if suite.lower() in COLLECTIONS:
            members = [name for name in names if _source(name) == suite.lower()]
        elif suite.lower() in catalog.suites():
            in_suite = set(catalog.suite_members(suite.lower()))
            members = [name for name in names if _catalog_name(name) in in_suite]
        else:  # a file, COCO's suite, or a suite with options
            in_suite = {problem.name for problem in Finder().summaries([suite])}
            members = [name for name in names if name in in_suite]
        if not members:
            raise InputError(f"there are no runs on the suite {suite}; there are on {listed(names)}")
        found += members
    return found


def admitted_problems(
    comparison: Comparison, selection: Selection, kinds: Mapping[str, str], notice: Callable[[str], None]
) -> set[str]:
    """The problems that pass --source, --min-n, --max-n, --constraints and --name.

    `kinds` has the kinds of constraints that the stores know, by the problems' hashes.
    """
    wanted = _filter(selection)
    source = selection.source and _word("source", selection.source, [CATALOG, *COLLECTIONS])
    needs_size = wanted.min_n is not None or wanted.max_n is not None
    needs_kind = any(word in KINDS for word in wanted.constraints)
    needs_sense = any(word in SENSES for word in wanted.constraints)
    hashes = {record.problem: record.problem_id for record in comparison.records if record.problem_id}

    admitted = set()
    undecided = []
    for problem in _summaries(comparison):
        if not wanted.admits_name(problem.name) or (source and _source(problem.name) != source):
            continue
        if needs_kind:
            problem_id = hashes.get(problem.name, "")
            problem = problem._replace(kind=kinds.get(problem_id) or _kind_in_catalog(problem, problem_id))
        lacks_size = needs_size and problem.n is None
        lacks_sense = needs_sense and problem.me is None
        answers = {wanted.admits(problem._replace(kind=kind)) for kind in _possible_kinds(problem)}
        if lacks_size or lacks_sense or len(answers) > 1:
            undecided.append(problem.name)
        elif True in answers:
            admitted.add(problem.name)

    if undecided:
        notice(
            f"Left out, since the results do not say whether they pass the filters: {listed(undecided)}. "
            "For a folder, its `run` command records that, and does no run again."
        )
    if not admitted:
        raise InputError("no problem is left after the filters")
    return admitted


def _filter(selection: Selection) -> Filter:
    words = [word for word in ",".join(selection.constraints).split(",") if word]
    constraints = tuple(_word("kind of constraints", word, [*KINDS, *SENSES]) for word in words)
    wanted = Filter(constraints=constraints, name=tuple(selection.name))
    if selection.min_n is not None:
        wanted = replace(wanted, min_n=checked_whole("min_n", selection.min_n, 1, MOST_VARIABLES))
    if selection.max_n is not None:
        wanted = replace(wanted, max_n=checked_whole("max_n", selection.max_n, 1, MOST_VARIABLES))
    return wanted


def _word(what: str, value: str, words: list[str]) -> str:
    word = str(value).strip().lower()
    if word not in words:
        raise unknown(what, word, words)
    return word


def _summaries(comparison: Comparison) -> list[ProblemSummary]:
    """What the results say of each problem. Its kind is left empty, and its sizes may be None."""
    summaries: dict[str, ProblemSummary] = {}
    for record in comparison.records:  # the stored runs come first, and know most
        not_given = unknown_fields(record)
        summary = ProblemSummary(record.problem, None if "n" in not_given else record.n, None, None, kind="")
        if not not_given & {"me", "mi"}:
            summary = summary._replace(
                me=record.me, mi=record.mi, sense=sense_of(record.me > 0, record.mi > 0)
            )
        summaries.setdefault(record.problem, summary)
    sizes = known_sizes(comparison.outside)
    for cost in comparison.outside:
        summaries.setdefault(
            cost.problem, ProblemSummary(cost.problem, sizes.get(cost.problem), None, None, kind="")
        )
    return list(summaries.values())


def _possible_kinds(problem: ProblemSummary) -> Sequence[str]:
    if problem.kind:
        return [problem.kind]
    if problem.me is None or problem.mi is None:
        return KINDS
    return ("linear", "nonlinear") if problem.me + problem.mi else ("none", "bounds")


def _kind_in_catalog(problem: ProblemSummary, problem_id: str) -> str:
    """Empty unless the catalog has this very problem; or for results with no hash, one of its name and size."""
    if problem.name.lower() not in catalog.problem_names():
        return ""
    built = catalog.catalog_recipe(problem.name)()
    is_same = built.fingerprint == problem_id if problem_id else problem.n in (None, built.n)
    return built.kind if is_same else ""


def _source(name: str) -> str:
    prefix, colon, _ = name.partition(":")
    return prefix.lower() if colon and prefix.lower() in COLLECTIONS else CATALOG


def _catalog_name(name: str) -> str:
    """hs71, for cutest:HS71 and for hs71[start=1]."""
    return name.lower().partition("[")[0].removeprefix(f"{_source(name)}:")
