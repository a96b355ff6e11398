import os

from scanviz.runtime import cache


def test_the_least_recently_used_entries_are_dropped_and_tables_never(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "MOST_BYTES", 100_000)
    table = tmp_path / "tables" / "built.json"
    table.parent.mkdir()
    table.write_bytes(bytes(200_000))
    for number in range(40):
        cache.store(f"key{number}", "x" * 9_000)
        os.utime(tmp_path / "results" / f"key{number}.json", (number, number))
        assert cache.recall("key0") == "x" * 9_000
        assert sum(path.stat().st_size for path in (tmp_path / "results").iterdir()) <= 100_000
    kept = [number for number in range(40) if cache.recall(f"key{number}")]
    assert kept == [0, *range(41 - len(kept), 40)]
    assert len(kept) >= 9
    assert table.stat().st_size == 200_000
