import pytest


@pytest.fixture
def unscanned(monkeypatch):
    """The Scan page makes its request, and sends it to no worker."""
    for name in ("follow_scan", "show_job"):
        monkeypatch.setattr(f"scanviz.dashboard.views.scan.page.{name}", lambda *_: None)
