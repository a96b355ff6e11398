import os
import stat

import pytest

from scanviz.core import disk


def test_the_draft_lies_beside_its_target(tmp_path, monkeypatch):
    drafts, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda old, new: (drafts.append(old), replace(old, new)))
    disk.write_whole(tmp_path / "report.html", b"new")
    assert [draft.parent for draft in drafts] == [tmp_path]
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [
        ("report.html", b"new")
    ]


@pytest.mark.skipif(os.name == "nt", reason="POSIX permissions")
def test_a_new_file_has_the_usual_permissions_and_a_private_one_keeps_its_own(tmp_path):
    usual, new, private = (tmp_path / name for name in ("usual", "new", "private"))
    usual.touch()
    private.touch(0o600)
    for path in (new, private):
        disk.write_whole(path, b"new")
    assert new.stat().st_mode == usual.stat().st_mode
    assert stat.S_IMODE(private.stat().st_mode) == 0o600


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def locked(old, new):
        raise PermissionError

    (tmp_path / "a.csv").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(PermissionError):
        disk.write_whole(tmp_path / "a.csv", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
