import cv2
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from casefiles import reports
from recognition.support.threads import one_thread


def threads():
    pools = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
    return {cv2.getNumThreads(), *pools}


@pytest.fixture(autouse=True)
def hosts():
    """The settings of a host program that wants several threads."""
    before = cv2.getNumThreads()
    cv2.setNumThreads(2)
    with threadpool_limits(2):
        yield threads()
    cv2.setNumThreads(before)


def test_a_lab_works_on_one_thread_and_gives_the_settings_back(
    lab, scans, hosts, monkeypatch, tmp_path
):
    seen = []

    def fail(*_, **__):
        seen.append(threads())
        raise ZeroDivisionError

    page = scans / "questioned" / "anil.png"
    made = lab.compare(page, writers=["anil"], progress=lambda *_: seen.append(threads()))
    monkeypatch.setattr(reports, "render_report", fail)
    with pytest.raises(ZeroDivisionError):
        lab.report(made, tmp_path / "report.pdf")
    assert len(seen) > 2
    assert set.union(*seen) == {1}
    assert threads() == hosts


def test_blocks_may_end_in_any_order(hosts):
    first, second = one_thread(), one_thread()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert threads() == {1}
    second.__exit__(None, None, None)
    assert threads() == hosts
