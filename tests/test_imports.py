"""Each part imports only those that it may."""

import re

import pytest
from helpers import ROOT

BELOW = {"core", "sources", "solvers", "campaign", "analysis"}
MAY_IMPORT = {
    "core": set(),
    "sources": {"core"},
    "solvers": {"core"},
    "campaign": {"core", "sources", "solvers"},
    "analysis": {"core"},
    "workflows": BELOW,
    "papers": BELOW,
    "cli": BELOW | {"workflows", "papers"},
}


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_the_direction_of_imports(part):
    code = "\n".join(path.read_text("utf-8") for path in (ROOT / "dfobench" / part).rglob("*.py"))
    assert code
    assert set(re.findall(r"(?m)^ *(?:from|import) dfobench(?:\.| import )(\w+)", code)) <= MAY_IMPORT[
        part
    ] | {part}
