import pytest

from tests.runtime.cluster.local import LocalCluster


@pytest.fixture(scope="session")
def running_cluster(tmp_path_factory):
    cluster = LocalCluster(tmp_path_factory.mktemp("dask"))
    yield cluster
    cluster.close()


@pytest.fixture
def cluster(running_cluster):
    """The cluster, with two worker processes alive."""
    running_cluster.fill()
    return running_cluster
