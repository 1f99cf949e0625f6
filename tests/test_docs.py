"""The commands of the README and the tutorial work as printed, and every link leads somewhere."""

import re
from pathlib import Path

import pytest
from helpers import ROOT, write

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("results/**/README.md"))]


@pytest.mark.parametrize(
    ("page", "made"),
    [
        ("README.md", ["results/runs/performance.png", "results/runs/report.html"]),
        (
            "docs/tutorial.md",
            ["results/runs/data.pdf", "results/runs/report.html", "noisy/data.png", "junit.xml"],
        ),
    ],
)
def test_the_commands_work(cli, page, made):
    text = (ROOT / page).read_text("utf-8")
    for code, name in re.findall(r"```python\n(# (\S+\.py)\n.*?)```", text, re.S):
        write(name, code)
    for block in re.findall(r"```sh\n(.*?)```", text, re.S):
        for command in re.findall(r"(?m)^dfobench (.*?)(?: +#.*)?$", block):
            cli(command)
    assert all(Path(file).stat().st_size for file in made)


def test_the_readme_names_only_targets_that_the_makefile_has():
    targets = re.findall(r"(?m)^make (\w+)", (ROOT / "README.md").read_text("utf-8"))
    assert "test" in targets
    assert set(targets) <= set(re.findall(r"(?m)^(\w+):", (ROOT / "Makefile").read_text()))


def test_links():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            file = page.parent / target if target else page
            assert file.exists(), f"{page}: {target}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8").lower())
                assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], (
                    f"{page}: {anchor}"
                )
