"""The headings of a figure with a panel for each convergence test. What the panels share is said once."""

from collections.abc import Sequence

from dfobench.analysis.plots.drawing import Panel
from dfobench.analysis.plots.layout import Heading
from dfobench.analysis.scores.wording import tolerance_text

TAU = "\N{GREEK SMALL LETTER TAU}"


def panel_headings(
    kind: str, panels: Sequence[Panel], remarks: Sequence[list[str]]
) -> tuple[Heading | None, list[Heading]]:
    """The figure's heading, if the panels differ only in tau, and each panel's. `remarks` are each panel's."""
    headings = []
    for panel, own_remarks in zip(panels, remarks, strict=True):
        features = [f"With {panel.features}"] if panel.features else []
        headings.append(Heading(f"{kind}: {panel.costs.extent}", panel.test, features + own_remarks))

    test = _test_for_any_tau(panels)
    titles = {heading.title for heading in headings}
    if test is None or len(titles) > 1:
        return None, headings
    shared = [remark for remark in headings[0].remarks if all(remark in other.remarks for other in headings)]
    by_tau = []
    for panel, heading in zip(panels, headings, strict=True):
        unshared = [remark for remark in heading.remarks if remark not in shared]
        by_tau.append(Heading(f"{TAU} = {tolerance_text(panel.tau or 0)}", remarks=unshared))
    return Heading(headings[0].title, test, shared), by_tau


def _test_for_any_tau(panels: Sequence[Panel]) -> str | None:
    """The panels' test with a letter for tau; None unless there are several, and that is all they differ in."""
    taus = tuple(tolerance_text(panel.tau) for panel in panels if panel.tau is not None)
    tests = [panel.test.split() for panel in panels]
    if len(taus) < len(panels) or len(set(taus)) == 1 or len(set(map(len, tests))) > 1:
        return None
    words = []
    for of_each_panel in zip(*tests, strict=True):
        if of_each_panel == taus:
            words.append(TAU)
        elif len(set(of_each_panel)) == 1:
            words.append(of_each_panel[0])
        else:
            return None
    return " ".join(words)
