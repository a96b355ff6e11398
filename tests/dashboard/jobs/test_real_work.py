"""The dashboard's own tasks, in real workers."""

import scanviz
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.jobs import JobContext, JobQueue
from scanviz.dashboard.jobs.capacity import Capacity
from scanviz.dashboard.jobs.warm_up import WARM_UPS
from scanviz.dashboard.views.batch.task import batch_task
from scanviz.files.source import Upload
from scanviz.runtime.run import Run
from scanviz.studies.batch.plan import BatchOptions, plan_batch
from scanviz.studies.request import ScanRequest

PATIENCE = 600


def test_an_upload_leaves_none_of_its_words_on_disk(tmp_path, monkeypatch):
    for variable in ("SCANVIZ_CACHE_DIR", "TMPDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    wards = [f"private{letter}" for letter in "abcdef"]
    lines = [f"{ward},{int(number < 3)}" for number, ward in enumerate(wards)]
    table = scanviz.read_table(Upload("private.csv", "\n".join(["id,private", *lines]).encode()))
    regions = scanviz.load_map(neighbours=[(wards[0], ward) for ward in wards[1:]])
    base = ScanRequest(table, regions, DataOptions(), ScanSettings())
    queue = JobQueue(Capacity(memory_mb=8000, quick_jobs=1))
    try:
        for role in ("binary", "cases"):
            plan = plan_batch(base, BatchOptions(**{role: ("private",)}, sizes="3"))
            status = queue.wait(queue.submit(batch_task, plan), PATIENCE)
            assert status.result.rows[0].regions == tuple(wards[:3])
    finally:
        queue.close()
    left = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert left
    assert not any(b"private" in content for content in left)


def test_every_warm_up_reaches_the_engine(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("scanviz.runtime.cache.SHIPPED_RESULTS", tmp_path)
    # A worker reports nothing of a warm-up that fails on its input.
    for warm_up in WARM_UPS:
        stages = []
        run = Run(progress=lambda stage, done, seen=stages: seen.append(stage))
        warm_up(JobContext(run, publish=stages.append))
        assert stages
