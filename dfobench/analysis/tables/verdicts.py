"""What a check finds: a line for each claim, and the same as JUnit XML."""

import sys
from xml.etree import ElementTree

from dfobench.analysis.scores.verdict import ClaimKind, Verdict
from dfobench.analysis.tables.table import cell_text
from dfobench.analysis.tables.wrapping import has_width, wrapped
from dfobench.core.printable import one_line


def as_line(subject: str, verdict: Verdict) -> str:
    """`subject` is the paper or the solver that the claim is about."""
    if not verdict.holds:
        word = "MISS"
    elif verdict.known:
        word = "known"
    else:
        word = "ok"
    line = f"{subject}: {verdict.name}: {verdict.detail}"
    if verdict.kind:
        line += f" [{verdict.kind}]"
    return _fitted(line, first=word, indent=6)


def as_summary(verdicts: list[Verdict]) -> str:
    """The last line: how many claims hold, and how many of each kind if they have kinds."""
    total = f"{_holding(verdicts)} claims hold"
    if not any(verdict.kind for verdict in verdicts):
        return f"{total}."
    by_kind = [f"{_holding(of_kind)} {kind}s" for kind, of_kind in _by_kind(verdicts).items()]
    return _fitted(f"{total}: {', '.join(by_kind)}.")


def _fitted(text: str, first: str = "", indent: int = 0) -> str:
    """Piped, a claim keeps to one line, for grep and the like."""
    return wrapped(text, first, indent) if has_width(sys.stdout) else first.ljust(indent) + one_line(text)


def _holding(verdicts: list[Verdict]) -> str:
    return f"{sum(verdict.holds for verdict in verdicts)} of {len(verdicts)}"


def _by_kind(verdicts: list[Verdict]) -> dict[ClaimKind, list[Verdict]]:
    return {kind: [verdict for verdict in verdicts if verdict.kind == kind] for kind in ClaimKind}


def as_junit(verdicts: dict[str, list[Verdict]]) -> bytes:
    """A test suite for each subject, and a test case for each of its claims.

    Kinds are properties: a case names its own, and a suite counts each.
    """
    root = ElementTree.Element("testsuites")
    for subject, own in verdicts.items():
        failures = sum(not verdict.holds for verdict in own)
        suite = ElementTree.SubElement(
            root, "testsuite", tests=str(len(own)), failures=str(failures), name=cell_text(subject)
        )
        if any(verdict.kind for verdict in own):
            counts = {f"{kind}s": str(len(of_kind)) for kind, of_kind in _by_kind(own).items()}
            _add_properties(suite, counts)
        for verdict in own:
            case = ElementTree.SubElement(
                suite, "testcase", classname=cell_text(subject), name=cell_text(verdict.name)
            )
            if verdict.kind:
                _add_properties(case, {"kind": str(verdict.kind)})
            if not verdict.holds:
                ElementTree.SubElement(case, "failure", message=cell_text(verdict.detail))
    ElementTree.indent(root)
    page: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return page


def _add_properties(element: ElementTree.Element, values: dict[str, str]) -> None:
    properties = ElementTree.SubElement(element, "properties")
    for name, value in values.items():
        ElementTree.SubElement(properties, "property", name=name, value=value)
