import shutil

from casefiles.explaining import explainer


def test_a_report_opens_each_page_once_and_is_the_same_without_the_cache(
    lab, scans, tmp_path, monkeypatch
):
    opened, open_page = [], explainer.open_page
    monkeypatch.setattr(
        explainer,
        "open_page",
        lambda data, page: opened.append(page.sha256) or open_page(data, page),
    )
    made = lab.compare(scans / "questioned" / "anil.png", writers=["anil"])
    lab.report(made, tmp_path / "cached.pdf")
    assert len(opened) == len(set(opened)) == 2
    opened.clear()
    shutil.rmtree(lab.folder / "cache")
    lab.report(made, tmp_path / "afresh.pdf")
    assert len(opened) == len(set(opened)) == 4
    assert (tmp_path / "cached.pdf").read_bytes() == (tmp_path / "afresh.pdf").read_bytes()
