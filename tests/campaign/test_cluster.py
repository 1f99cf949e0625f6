"""A real Dask scheduler and two workers, on loopback."""

import json
import shutil
import subprocess
import sys

import pytest
from helpers import essence, read_csv, spawn, stored, wait_until, write

from dfobench.campaign import cluster

pytest.importorskip("distributed")


@pytest.fixture
def dask(folder):
    """The scheduler's address, and the processes: the scheduler and then the workers."""
    (folder / "remote").mkdir()
    file = folder / "remote/scheduler.json"

    def start(kind, *flags):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{kind}",
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", str(file), *flags]
        return subprocess.Popen(command, cwd=folder / "remote", stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    processes += [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"], processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_one_worker_two_workers_and_a_cluster_that_loses_a_worker_give_the_same_records(cli, folder, dask):
    address, processes = dask
    write("code/helper.py", "STEPS = 5")
    write(
        "code/mine.py",
        f"""
        import os, pathlib, random, time, helper

        def solve(box):
            pathlib.Path({str(folder)!r}, f"parent-{{os.getppid()}}").touch()
            time.sleep(0.05)
            for _ in range(helper.STEPS):
                box(box.rng.random(box.n) + random.random())
        """,
    )
    write("code/p.py", "import dfobench\np = dfobench.Problem(lambda x: x @ x, [1, 2])")
    write("code/sim.sh", "#!/bin/sh\ncut -d' ' -f1 $1").chmod(0o755)
    write("code/sim.toml", 'x0 = [1, 2]\ncommand = "./sim.sh"\noutputs = "OBJ"')
    line = "run --suite schittkowski --problem code/p.py:p --problem code/sim.toml --solver dfl"
    line += " --solver code/mine.py:solve --seeds 3 --budget 15"
    cli(f"{line} --jobs 1 --out one")
    cli(f"{line} --jobs 2 --out two")
    driver = spawn(f"{line} --scheduler {address} --out dask")
    wait_until((folder / "dask/store.sqlite").exists)
    shutil.rmtree("code")  # the driver has read it; now the workers cannot
    wait_until(lambda: all((folder / f"parent-{worker.pid}").exists() for worker in processes[1:]))
    processes[1].kill()
    assert len(stored("dask")) < 90
    said = driver.communicate(timeout=120)[0]
    assert driver.returncode == 0, said
    assert essence("one") == essence("two") == essence("dask")

    write("hang.py", "import time\ndef solve(box):\n    box(box.x0)\n    time.sleep(600)")
    cli(f"run --problem hs1 --solver hang.py:solve --timeout 0.5 --scheduler {address}", status=1)
    assert [(row["status"], row["evaluations"]) for row in read_csv()] == [("timeout", "1")]


def test_an_absent_scheduler_is_a_clear_error(cli, folder, monkeypatch):
    import socket

    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as ours:  # bound and not listening, so nothing else can be there
        ours.bind(("127.0.0.1", 0))
        line = f"run --problem hs1 --solver dfl --scheduler tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in cli(line, status=2).stderr
