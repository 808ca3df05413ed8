"""Against a real Dask scheduler and two workers, each a process of its own on loopback."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

import spacerisk
from spacerisk.study.cases import parse_values
from spacerisk.study.cluster import cluster_executor
from tests.study.models import SERIES

pytest.importorskip("distributed", reason="the extra `cluster` is not installed")

VARY = {"components.a.failure_rate": parse_values("1 FIT..5000 FIT:120")}


@contextmanager
def dask(folder, *arguments):
    command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def address_in(path):
    for _ in range(600):
        try:
            return json.loads(path.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    raise TimeoutError("the scheduler did not start")


def test_a_cluster_gives_the_same_results_when_a_worker_is_killed_and_ends_when_all_are(
    cli, write_model, tmp_path_factory, monkeypatch, caplog
):
    path, folder = write_model(SERIES), tmp_path_factory.mktemp("cluster")
    here = list(spacerisk.sweep(spacerisk.load(path), VARY, threads=1))
    with ExitStack() as stack:
        stack.enter_context(dask(folder, "scheduler", "--port", "0", "--scheduler-file", "scheduler.json"))
        address = address_in(folder / "scheduler.json")
        workers = [stack.enter_context(dask(folder, "worker", address, "--nthreads", "1", "--no-nanny")) for _ in "ab"]
        executor = stack.enter_context(cluster_executor(address))
        executor._client.wait_for_workers(2, timeout=120)

        done = cli(
            "sweep", path, "--vary", "components.a.failure_rate=1 FIT..5000 FIT:120", "--cluster", address, "--json"
        )
        assert done.json["runs"] == here

        doomed = list(workers)

        @contextmanager
        def killing(label, total):
            finished = []

            def advance(count):
                finished.append(count)
                if len(finished) == 10:
                    doomed.pop().kill()

            yield advance

        assert list(spacerisk.sweep(spacerisk.load(path), VARY, executor=executor, progress=killing)) == here
        assert workers[1].poll() is not None

        monkeypatch.setenv("SPACERISK_CLUSTER_WAIT", "1")
        monkeypatch.setenv("SPACERISK_CACHE", str(folder))
        with pytest.raises(spacerisk.InputError, match="last worker has died, and no other joined in 1 s"):
            spacerisk.sweep(spacerisk.load(path), VARY, executor=executor, progress=killing, resume_in=folder)
        assert "no worker left. Waiting 1 s" in caplog.text
    resumed = spacerisk.sweep(spacerisk.load(path), VARY, threads=1, resume_in=folder)
    assert resumed.reused >= 10
    assert list(resumed) == here


def test_cluster_local_starts_its_own(write_model):
    command = [sys.executable, "-m", "spacerisk", "sweep", write_model(SERIES), "--json", "--threads", "1"]
    command += ["--vary", "reliability.horizon=1 yr,2 yr"]
    here, there = (
        subprocess.run(command + more, capture_output=True, check=True) for more in ([], ["--cluster", "local"])
    )
    assert json.loads(there.stdout) == json.loads(here.stdout)


def test_a_missing_extra_names_its_install_command(cli, write_model, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("run", write_model(SERIES), "--cluster", "local")
    assert done.code == 2
    assert 'pip install ".[cluster]"' in done.err
