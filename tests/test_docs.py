"""The examples of the docs run and print what is shown, and every link leads somewhere."""

import doctest
import re
import shutil

import pytest
from click.testing import CliRunner
from helpers import ROOT
from test_imports import MAY_IMPORT

from dfobench.cli import main

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("results/**/README.md"))]
EXAMPLES = sorted(path for path in (ROOT / "examples").iterdir() if path.is_file())
CONSOLE_BLOCK = re.compile(r"(?:<!-- ([^\n]*) -->\n)?```console\n(.*?)```", re.S)
PROGRESS_LINE = re.compile(
    r"(?m)^(\w+: \d+ of \d+|.*: \d+ of \d+ evaluations, .* left)\n"
)  # printed only if the work takes long


def pages_with(fence):
    return [page.relative_to(ROOT).as_posix() for page in PAGES if f"```{fence}\n" in page.read_text("utf-8")]


def without_digits(text):
    return re.sub(r"\d+(\.\d+)?", "0", text)


def is_as_shown(printed, shown):
    """`...` in the docs stands for any text, and the widths of columns do not matter."""
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    printed, shown = (re.sub(r"-{3,}", "---", text) for text in (printed, shown))
    return doctest.OutputChecker().check_output(shown, printed, flags)


def expected_status(shown):
    if shown.startswith("Error:"):
        return 2
    return 1 if "MISS" in shown else 0


def check_command(command, shown, digits_vary):
    assert command.startswith("dfobench ")
    result = CliRunner().invoke(main, command.removeprefix("dfobench "), catch_exceptions=False)
    printed = PROGRESS_LINE.sub("", result.output)
    assert result.exit_code == expected_status(shown), f"$ {command}\n{printed}"
    if not shown:  # the page leaves this command's output out
        return
    if digits_vary:
        # A ranking's order may vary with its numbers.
        printed, shown = (re.sub(r"(?m)^ +\d+   \S+", "rank solver", text) for text in (printed, shown))
        printed, shown = without_digits(printed), without_digits(shown)
    assert is_as_shown(printed, shown), f"$ {command}\n{result.output}"


@pytest.fixture
def examples(folder, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for file in EXAMPLES:
        shutil.copy(file, folder)
    return folder


# These show every digit of runs on hs21, which only adds and multiplies, and so rounds alike everywhere.
EXACT_PAGES = ("docs/campaigns.md", "docs/histories.md")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.exact_arithmetic] if page in EXACT_PAGES else [])
        for page in pages_with("console")
    ],
)
def test_the_commands_print_what_is_shown(examples, page, request):
    if page != "README.md":  # whose commands run just as a newcomer's do
        request.getfixturevalue("no_workers")
    for mark, block in CONSOLE_BLOCK.findall((ROOT / page).read_text("utf-8")):
        assert mark in ("", "digits vary", "not run")
        if mark == "not run":
            continue
        for example in re.split(r"(?m)^\$ ", block)[1:]:
            command, shown = re.split(r"(?<!\\)\n", example, maxsplit=1)
            command = command.replace("\\\n", "")
            check_command(command, shown, digits_vary=mark == "digits vary")
            for file in re.findall(r"(?m)^(?:Results: )?(\S+/\S+\.\w+)$", shown):
                assert (examples / file).stat().st_size


@pytest.mark.parametrize("page", pages_with("pycon"))
@pytest.mark.usefixtures("no_workers")
def test_the_python_examples_give_what_is_shown(examples, page):
    failed, attempted = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    ("page", "example"),
    [
        ("tutorial.md", "mine.py"),
        ("tutorial.md", "study.toml"),
        ("comparing.md", "costs.csv"),
        ("solve.md", "tank.py"),
        ("solve.md", "tank.toml"),
        ("problems.md", "panel.toml"),
    ],
)
def test_a_page_shows_its_example_as_it_is(page, example):
    blocks = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    assert (ROOT / "examples" / example).read_text("utf-8") in blocks


def test_the_contributors_table_of_imports_is_the_one_enforced():
    text = (ROOT / "docs/contributing.md").read_text("utf-8")
    table = {}
    for package, allowed in re.findall(r"(?m)^\| `(\w+)` \| .* \| (.*) \|$", text):
        table[package] = set(table) if allowed == "all above" else set(re.findall(r"`(\w+)`", allowed))
    assert table == {package: allowed - {package} for package, allowed in MAY_IMPORT.items()}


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
