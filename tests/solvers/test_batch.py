"""Many graphs at once, here and on executors."""

import os
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_fast import minimum_path_covers
from mpc_fast.calls import batch
from mpc_ref import CycleError, PathCoverError
from tests.strategies import any_dags


@pytest.fixture
def graphs(monkeypatch):
    monkeypatch.setattr(batch, "GROUP_SIZE", 200)
    return [mpc_fast.random_dag(n, n, seed=n) for n in range(3, 60)]


@given(graphs=st.lists(any_dags(), max_size=6), group=st.sampled_from([1, 100, 10**6]))
def test_each_graph_gets_its_own_cover_in_order(graphs, group):
    with mock.patch.object(batch, "GROUP_SIZE", group), ThreadPoolExecutor(2) as executor:
        covers = minimum_path_covers(iter(graphs))
        assert covers == minimum_path_covers(graphs, executor=executor)
    for graph, cover in zip(graphs, covers, strict=True):
        mpc_ref.verify(graph, cover)


def test_an_error_says_which_graph():
    with pytest.raises(CycleError, match=r"^graph 2: .*x -> y -> x"):
        minimum_path_covers([[(1, 2)], [], [("x", "y"), ("y", "x")]])
    with pytest.raises(PathCoverError, match=r"^graph 1: edge 0"):
        minimum_path_covers([[(1, 2)], [(1, 2, 3)]])


def test_a_dead_process_raises_and_gives_no_short_list(graphs):
    class Dying(ProcessPoolExecutor):
        tasks = 0

        def submit(self, *task):
            self.tasks += 1
            return super().submit(*((os._exit, 1) if self.tasks == 3 else task))

    with Dying(2, get_context("spawn")) as executor, pytest.raises(BrokenExecutor):
        minimum_path_covers(graphs, executor=executor)


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_the_serial_answers_even_if_a_worker_dies(graphs, tmp_path):
    from distributed import Client

    def die_once(function, *arguments):
        try:
            (tmp_path / "died").touch(exist_ok=False)
        except FileExistsError:
            return function(*arguments)
        os._exit(1)

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with Client(host="127.0.0.1", **options) as client:
        executor = client.get_executor()
        assert minimum_path_covers(graphs, executor=executor) == minimum_path_covers(graphs)
        cover = mpc_fast.minimum_path_cover(graphs[-1], method="divide", executor=executor)
        assert cover == mpc_fast.minimum_path_cover(graphs[-1], method="divide")

        class Unlucky:
            def map(self, function, *columns):
                return executor.map(lambda *row: die_once(function, *row), *columns)

        assert minimum_path_covers(graphs, executor=Unlucky()) == minimum_path_covers(graphs)
    assert (tmp_path / "died").exists()
