"""Where the catalog, the configurations, the published figures and the reference runs are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

# A wheel carries them inside the package; a checkout has them beside it.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
PROBLEMS = DATA / "problems"
CONFIGS = DATA / "configs"
PUBLISHED = DATA / "results" / "published"
REFERENCE = DATA / "results" / "reference"
