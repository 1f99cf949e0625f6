"""`profile`: draw profiles and rank the solvers, and write each figure with its numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from dfobench.analysis.plots.accuracy import draw_accuracy
from dfobench.analysis.plots.convergence import draw_convergence
from dfobench.analysis.plots.drawing import Drawing, Panel
from dfobench.analysis.plots.log_ratio import draw_log_ratio
from dfobench.analysis.plots.look import Look, figure_width
from dfobench.analysis.plots.profiles import draw_profile
from dfobench.analysis.scores.caveats.caveat import Caveat, of_all_features
from dfobench.analysis.scores.caveats.problems import stopped_runs
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import cost_matrix
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.tables.ranking import ranking_table
from dfobench.analysis.tables.table import Table
from dfobench.core.errors import InputError, unknown
from dfobench.core.problem import fingerprint
from dfobench.files.writing import write_own_files
from dfobench.workflows.choices import PROFILE_KINDS
from dfobench.workflows.results import Notice, read_results
from dfobench.workflows.scoring import Scoring
from dfobench.workflows.selection import Selection

MOST_PANELS = 16
LONGEST_SUFFIX = 200  # file systems allow names of 255 bytes
BANDS_SUFFIX = "-bands"
RETURNED_SUFFIX = "-returned"
DATA_NEEDS_N = "a data profile needs each problem's number of variables, in a column n"
SHOWS_HISTORY = Caveat("A convergence plot shows every evaluation, and not the returned points.")


@dataclass
class Profiles:
    """The keys are names of files, less the extension.

    `caveats` are those of the figures, and `notes` are what else the user should be told.
    """

    drawings: dict[str, Drawing] = field(default_factory=dict)
    rankings: dict[str, Table] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    caveats: list[Caveat] = field(default_factory=list)

    def add(self, name: str, drawing: Drawing, caveats: Sequence[Caveat]) -> None:
        """Keep a drawing, whose figure will show these caveats."""
        drawing.caveats = list(caveats)
        self.drawings[name] = drawing
        self.caveats += [caveat for caveat in caveats if caveat not in self.caveats]

    def include(self, other: "Profiles", suffix: str) -> None:
        """Take the other's drawings and rankings, with this added to their names, and its notes."""
        self.drawings |= {name + suffix: drawing for name, drawing in other.drawings.items()}
        self.rankings |= {name + suffix: ranking for name, ranking in other.rankings.items()}
        self.notes += [note for note in other.notes if note not in self.notes]


def profile(
    selection: Selection,
    scorings: Sequence[Scoring],
    notice: Notice,
    *,
    kinds: Sequence[str],
    width: str | float | None,
) -> Profiles:
    """Draw a figure of each kind, with a panel for each scoring.

    If some score the history and others the returned point, those get figures of their own, named with a suffix.
    """
    inches = figure_width(width)
    results = read_results(selection, notice)
    criteria = [scoring.criterion(results) for scoring in scorings]
    look = Look(inches, results.labels)
    of_history = [criterion for criterion in criteria if not criterion.by_returned]
    of_returned = [criterion for criterion in criteria if criterion.by_returned]
    profiles = draw_profiles(results.comparison, kinds, of_history or of_returned, look)
    # A convergence plot shows the history either way, so one is enough.
    if of_history and of_returned and set(kinds) != {"convergence"}:
        other_kinds = [kind for kind in kinds if kind != "convergence"]
        returned = draw_profiles(results.comparison, other_kinds, of_returned, look)
        profiles.include(returned, RETURNED_SUFFIX)
        profiles.caveats += [caveat for caveat in returned.caveats if caveat not in profiles.caveats]
    for note in profiles.notes:
        notice(note)
    return profiles


def draw_profiles(
    comparison: Comparison, kinds: Sequence[str], criteria: Sequence[Criterion], look: Look
) -> Profiles:
    """A drawing of each kind for each set of features. With no kinds, the performance and data profiles."""
    for kind in kinds:
        if kind not in PROFILE_KINDS:
            raise unknown("kind", kind, PROFILE_KINDS)
    if len(criteria) > MOST_PANELS:
        raise InputError(f"{len(criteria)} values of tau are given; the limit is {MOST_PANELS}")
    for kind in kinds:
        if criteria[0].timing and kind in ("accuracy", "convergence"):
            raise InputError(
                f"--cost seconds goes with the kinds performance, data and log-ratio, not with {kind}"
            )

    groups = comparison.by_features()
    suffixes = _file_suffixes(list(groups))
    profiles = Profiles()
    caveats_by_features = {}
    for features, group in groups.items():
        drawn = _draw_group(group, features, kinds, criteria, look)
        profiles.include(drawn, suffixes[features])
        caveats_by_features[features] = drawn.caveats
    profiles.caveats = of_all_features(caveats_by_features)
    if len(groups) > 1:
        profiles.notes.append(f"The runs have {len(groups)} sets of features; each gets its own figures.")
    return profiles


def _file_suffixes(feature_sets: list[str]) -> dict[str, str]:
    """For each set of features, an ending of its own for the names of files, such as -noise-level-0.01-on-all.

    It is empty for the plain runs, and for a set that is the only one.
    """
    if len(feature_sets) == 1:
        return {feature_sets[0]: ""}
    readable = {features: _hyphenated(features) for features in feature_sets}
    uses = Counter(readable.values())
    suffixes = {}
    for features, suffix in readable.items():
        could_clash = uses[suffix] > 1 or suffix.endswith((BANDS_SUFFIX, RETURNED_SUFFIX))
        suffixes[features] = f"{suffix}-{fingerprint(features)[:8]}" if features and could_clash else suffix
    return suffixes


def _hyphenated(features: str) -> str:
    hyphenated = re.sub(r"[^a-z0-9.]+", "-", f"-{features}")
    return hyphenated.rstrip("-")[:LONGEST_SUFFIX]


def _draw_group(
    group: Comparison, features: str, kinds: Sequence[str], criteria: Sequence[Criterion], look: Look
) -> Profiles:
    """The drawings and rankings of the results under one set of features, each with its caveats."""
    first_criterion = criteria[0]  # enough for whatever does not depend on tau
    drawn = Profiles()

    if "convergence" in kinds:
        pages = draw_convergence(group.stored_only("a convergence plot"), first_criterion.tol, look)
        caveats = group.caveats(*criteria) + stopped_runs(group.records)
        if first_criterion.by_returned:
            caveats.append(SHOWS_HISTORY)
        for number, page in enumerate(pages, start=1):
            drawn.add("convergence" if number == 1 else f"convergence-{number}", page, caveats)
        if set(kinds) == {"convergence"}:
            return drawn  # it needs no costs, so the solvers need have no problem in common

    panels = [_panel(group, features, criterion) for criterion in criteria]
    grid = panels[0].costs

    sizes_known = grid.unit == "seconds" or not np.isnan(grid.n).any()  # time is not divided by n + 1
    if "data" in kinds and not sizes_known:
        raise InputError(DATA_NEEDS_N)
    if not kinds and sizes_known:
        kinds = ["performance", "data"]
    elif not kinds:
        kinds = ["performance"]
        drawn.notes.append(f"Only the performance profile is drawn: {DATA_NEEDS_N}.")

    caveats = group.caveats(*criteria, grid=grid)
    for kind in kinds:
        if kind == "performance":
            drawn.add(
                kind, draw_profile(kind, panels, look=look), group.ranking_caveats(*criteria, grid=grid)
            )
        elif kind == "data":
            drawn.add(kind, draw_profile(kind, panels, look=look), caveats)
        elif kind == "log-ratio":
            drawn.add(kind, draw_log_ratio(panels, look), caveats)
        elif kind == "accuracy":
            records = group.stored_only("an accuracy profile")
            drawing = draw_accuracy(records, first_criterion, features, look)
            drawn.add(kind, drawing, caveats + stopped_runs(records))

    for panel, criterion in zip(panels, criteria, strict=True):
        name = "ranking" if len(panels) == 1 else f"ranking-{criterion.tau:g}"
        drawn.rankings[name] = ranking_table(panel.costs, group.test(criterion), features)
        drawn.rankings[name].caveats += group.ranking_caveats(criterion, grid=grid)
    return drawn


def _panel(group: Comparison, features: str, criterion: Criterion) -> Panel:
    costs = cost_matrix(group.costs(criterion))
    tau = criterion.tau if group.records else None  # a CSV does not say by what tau it was scored
    return Panel(costs, tau, f"Solved: {group.test(criterion)}", features)


def save_profiles(
    profiles: Profiles, folder: Path, formats: Sequence[str], selection: Selection
) -> list[Path]:
    """Write the figures and then the CSV files, holding one figure at a time. Returns their paths."""
    tables: dict[Path, str | bytes] = {}
    for name, drawing in profiles.drawings.items():
        tables[folder / f"{name}.csv"] = drawing.table.render("csv")
    for name, drawing in profiles.drawings.items():
        if drawing.bands:
            tables[folder / f"{name}{BANDS_SUFFIX}.csv"] = drawing.bands.render("csv")
    for name, ranking in profiles.rankings.items():
        tables[folder / f"{name}.csv"] = ranking.render("csv")
    for path in tables:
        if selection.is_input(path):
            raise InputError(
                f"the curves would be written over {path.name}; choose another folder with --out"
            )

    figures: dict[Path, str | bytes] = {}
    for name, drawing in profiles.drawings.items():
        for extension, content in drawing.render(formats).items():
            figures[folder / f"{name}.{extension}"] = content
    return write_own_files(figures | tables)
