import compileall
import gc
import os
from pathlib import Path

# Tests run side by side, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Text is wrapped to the terminal. Tests read it unwrapped, but for those that ask for a width.
os.environ["COLUMNS"] = "1000"

import pytest
from click.testing import CliRunner
from hypothesis import settings
from rounding import last_bits

import dfobench
from dfobench.campaign import pool
from dfobench.cli import main
from dfobench.core.problem import LoadedProblem

settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption(
        "--rounding",
        type=int,
        metavar="SEED",
        help="alter each evaluation of a problem in its last bits, as another processor might",
    )


def pytest_configure(config):
    # Where PYTHONDONTWRITEBYTECODE is set, each of the hundreds of workers would compile the package anew.
    compileall.compile_dir(Path(dfobench.__file__).parent, quiet=2)
    config.addinivalue_line("markers", "exact_arithmetic: about exact values, so --rounding leaves it alone")
    seed = config.getoption("rounding")
    # A worker of pytest-xdist inherits the seed, and sitecustomize has already patched it.
    if seed is None or last_bits.SEED_VARIABLE in os.environ:
        return
    last_bits.install(LoadedProblem)
    os.environ[last_bits.SEED_VARIABLE] = str(seed)
    search_path = [str(Path(last_bits.__file__).parent), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))


def pytest_collection_finish():
    # As a command does. The collector would otherwise keep going through the modules and the thousands of tests.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _keep_exact_arithmetic(request, monkeypatch):
    if request.node.get_closest_marker("exact_arithmetic"):
        monkeypatch.delenv(last_bits.SEED_VARIABLE, raising=False)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def no_workers(monkeypatch):
    """Runs are done in this process, as with --jobs 0, unless they have a timeout. A worker takes half a second."""
    in_workers = pool.in_workers

    def execute(tasks, jobs, on_report):
        if any(task.timeout for task in tasks):
            return in_workers(tasks, 1, on_report)
        return pool.in_this_process(tasks, on_report)

    monkeypatch.setattr(pool, "in_workers", execute)


@pytest.fixture
def cli(folder, monkeypatch):
    """Run a command line in the working folder, and check its exit status."""
    # Tests run side by side, so a second worker would only add its start-up. Those that need one give --jobs.
    monkeypatch.setattr("dfobench.campaign.pool.usable_cores", lambda: 1)

    def call(line, status=0):
        result = CliRunner().invoke(main, line, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return call
