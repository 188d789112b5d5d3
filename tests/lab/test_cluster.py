import os
import socket

import pytest

from casefiles.batch import cluster
from casefiles.lab import Lab
from casefiles.pages import processing
from recognition.support.errors import KaippadaError, UsageError
from tests.lab import mishaps
from tests.lab.conftest import local_cluster

pytest.importorskip("distributed")


def test_a_cluster_gives_the_local_results_though_a_worker_dies(lab, scans, tmp_path, monkeypatch):
    folder, mark = tmp_path / "remote", tmp_path / "died"
    monkeypatch.setenv("DEATH_MARK", str(mark))
    monkeypatch.setenv("OUT_OF_BOUNDS", f"{folder}{os.pathsep}{scans}")
    with (
        monkeypatch.context() as patch,
        local_cluster(tmp_path, 2) as running,
    ):
        patch.setattr(processing, "_process", mishaps.dying_once)
        remote = Lab(folder, scheduler=running.scheduler_address)
        enrolled = remote.enroll([scans / "known"])
        assert mark.exists()
        assert [page.status for page in enrolled] == ["ok"] * 3
        remote.export_codebook(tmp_path / "enrolled.csv")
        assert [page.status for page in remote.reindex(afresh=True)] == ["ok"] * 3
        remote.export_codebook(tmp_path / "reindexed.csv")
    lab.export_codebook(tmp_path / "local.csv")
    for name in ("enrolled.csv", "reindexed.csv"):
        assert (tmp_path / name).read_bytes() == (tmp_path / "local.csv").read_bytes()
    assert remote.verify().problems == ()


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(UsageError, match="no Dask scheduler answers"):
            cluster.Cluster(f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_a_cluster_without_workers_is_not_waited_for_for_ever(scans, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0.1)
    with (
        local_cluster(tmp_path, 0) as running,
        pytest.raises(KaippadaError, match="no workers"),
    ):
        Lab(tmp_path / "lab", scheduler=running.scheduler_address).enroll(scans / "known")
