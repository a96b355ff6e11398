import os

from scanviz.runtime import cache


def test_the_least_recently_used_entries_are_dropped_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "MOST_BYTES", 100_000)
    folder, keys = tmp_path / "results", [cache.content_key(number) for number in range(40)]
    # A count table, wherever it was put, and a file of the user's own.
    others = [tmp_path / "tables" / "built.json", folder / f"{keys[0][:32]}.json", folder / "a.csv"]
    for path in others:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(bytes(200_000))
        os.utime(path, (0, 0))
    for number, key in enumerate(keys):
        cache.store(key, "x" * 9_000)
        os.utime(folder / f"{key}.json", (number, number))
        assert cache.recall(keys[0]) == "x" * 9_000
        assert sum(path.stat().st_size for path in {*folder.iterdir()} - {*others}) <= 100_000
    kept = [number for number, key in enumerate(keys) if cache.recall(key)]
    assert kept == [0, *range(41 - len(kept), 40)]
    assert len(kept) >= 9
    assert all(path.exists() for path in others)
