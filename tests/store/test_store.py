import os
import resource
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from helpers import DATA, read_csv, spawn, stored

RUN = "run --problem hs5 --solver dfl --jobs 0"
STORE = Path("results/runs/store.sqlite")


def test_two_commands_can_write_to_one_folder(folder):
    both = [
        spawn(f"run --suite schittkowski --solver dfl[q={q}] --seeds 3 --budget 99 --jobs 0") for q in (1, 2)
    ]
    for process in both:
        said = process.communicate()[0]
        assert process.returncode == 0, said
    assert len(read_csv()) == 2 * 13 * 3


def test_a_full_disk_gets_a_message_and_loses_nothing(cli):
    # The runs that follow do not replace this one. How many of them fit depends on the size of their first batch.
    cli("run --problem g06 --solver dfl --jobs 0")
    limit = STORE.stat().st_size + 30_000
    line = "run --suite hs --solver dfl --budget 100 --jobs 1"
    full = spawn(line, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    said = full.communicate()[0]
    assert (full.returncode, "Traceback" in said) == (2, False)
    assert "full" in said
    assert "g06" in [record.problem for record in stored()]
    assert len(stored()) < 116
    cli(line)
    assert len(read_csv()) == 116


def test_a_read_only_folder_can_be_read_and_refuses_runs(cli):
    with tempfile.TemporaryDirectory() as name:  # not under tmp_path, which only its owner may enter
        cli(f"{RUN} --out {name}"), cli(f"table {name}")
        Path(name, STORE.name).chmod(0o444), Path(name).chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)  # root may write anywhere
        try:
            assert "hs5" in cli(f"table {name}").stdout
            assert "read-only" in cli(f"{RUN} --out {name} --force", status=2).stderr
        finally:
            os.seteuid(user)


def newer(path):
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("PRAGMA user_version = 99")


def foreign(path):
    path.unlink()
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("CREATE TABLE mine (a)")


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: path.write_bytes(b"not a database" * 99), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-16]), "cut off"),
        (lambda path: path.write_bytes(path.read_bytes()[:-4096]), "damaged"),
        (lambda path: path.write_bytes(b""), "empty"),
        (newer, "newer dfobench"),
        (foreign, "not a dfobench store"),
    ],
)
def test_a_store_that_cannot_be_used_is_left_as_it_is(cli, spoil, complaint):
    cli(RUN)
    spoil(STORE)
    before = {path: path.read_bytes() for path in STORE.parent.iterdir()}
    assert complaint in cli(RUN, status=2).stderr
    assert complaint in cli("table", status=2).stderr
    assert {path: path.read_bytes() for path in STORE.parent.iterdir()} == before


@pytest.mark.parametrize(("part", "command"), [("history", "table"), ("history", RUN), ("points", "export")])
def test_damaged_numbers_in_a_sound_file_are_noticed(cli, part, command):
    cli(RUN)
    numbers = getattr(stored()[0], part).tobytes()[-16:]
    STORE.write_bytes(STORE.read_bytes().replace(numbers, bytes(16)))
    assert "checksum" in cli(command, status=2).stderr


def test_a_store_of_format_1_opens_whole_and_takes_more_runs(cli):
    """The files in data/format-1 stand for users' stores: never regenerate them."""
    shutil.copytree(DATA / "format-1", "old")
    lines = cli("table old --format csv").stdout.splitlines()
    released_columns, _, budgets = zip(*(line.rpartition(",") for line in lines), strict=True)
    assert list(released_columns) == (DATA / "format-1/results.csv").read_text().splitlines()
    records = stored("old")
    assert list(budgets) == ["budget", *(str(record.budget) for record in records)]
    assert all(len(record.points) == len(record.history) and record.provenance["date"] for record in records)
    assert any("Traceback" in record.log for record in records)
    cli("run --problem hs1 --solver dfl[q=3] --budget 5 --out old")
    assert len(stored("old")) == len(records) + 1
