import io
import zipfile

import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.files import limits
from scanviz.files.source import Upload, read_source
from scanviz.tables.table import read_table


def test_an_upload_past_the_limit_is_refused_and_a_local_file_is_not():
    content = bytes(limits.MAX_UPLOAD_BYTES + 1)
    with pytest.raises(LimitError, match="50 MB for an upload"):
        read_source(Upload("big.csv", content))
    assert read_source(Upload("big.csv", content, local=True)).content is content


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(limits.MAX_UNPACKED_BYTES + 1)
    with pytest.raises(LimitError, match="500 MB"):
        read_source(tmp_path / "big.csv")


def test_too_many_rows_or_columns():
    with pytest.raises(LimitError, match="2,000,000 rows"):
        read_table(Upload("t.csv", b"id,n\n" + b"a,1\n" * 2_002_000))
    with pytest.raises(LimitError, match="16,384 columns"):
        read_table(Upload("t.csv", (b"1," * 17_000 + b"\n") * 2))


def test_a_workbook_that_unpacks_past_the_limit(monkeypatch):
    monkeypatch.setattr("scanviz.files.archive.MAX_UNPACKED_BYTES", limits.MEGABYTE)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * limits.MEGABYTE))
    with pytest.raises(LimitError, match="unpacks past"):
        read_table(Upload("t.xlsx", stream.getvalue()))


def test_an_uploads_name_is_never_opened(tmp_path):
    (tmp_path / "study.pop").write_text("a 2000 5\nb 2000 5\n")
    table = read_table(Upload(str(tmp_path / "study.cas"), b"a 1\nb 2\n"))
    assert table.columns == ("id", "cases")


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path)
    with pytest.raises(InputError, match="There is no file"):
        read_table(tmp_path / "absent.csv")
