"""What a check finds: a line for each claim, and the same as JUnit XML."""

from typing import NamedTuple
from xml.etree import ElementTree

from dfobench.analysis.tables import cell_text


class Verdict(NamedTuple):
    """`known` marks a claim that pins a known difference from the published number."""

    name: str
    holds: bool
    detail: str
    known: bool = False

    def line(self, subject: str) -> str:
        word = "MISS" if not self.holds else "known" if self.known else "ok"
        return cell_text(f"{word:6}{subject}: {self.name}: {self.detail}")


def as_junit(verdicts: dict[str, list[Verdict]]) -> bytes:
    root = ElementTree.Element("testsuites")
    for subject, own in verdicts.items():
        counts = {"tests": str(len(own)), "failures": str(sum(not verdict.holds for verdict in own))}
        suite = ElementTree.SubElement(root, "testsuite", counts, name=cell_text(subject))
        for verdict in own:
            case = ElementTree.SubElement(
                suite, "testcase", classname=cell_text(subject), name=cell_text(verdict.name)
            )
            if not verdict.holds:
                ElementTree.SubElement(case, "failure", message=cell_text(verdict.detail))
    ElementTree.indent(root)
    page: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return page
