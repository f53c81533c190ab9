"""A pooled thread keeps its Python state from one task to the next."""

import threading

import pytest
from qgis.PyQt.QtCore import QRunnable, QThreadPool

from hybrid_geoid.ui.worker_thread import keep_thread_state


@pytest.mark.parametrize("kept", [True, False])
def test_the_state_outlives_a_task_only_if_it_is_kept(kept):
    state, found = threading.local(), []

    class Work(QRunnable):
        def run(self):
            if kept:
                keep_thread_state()
            found.append(hasattr(state, "mark"))
            state.mark = True
            queued.wait()  # so that the same thread takes the next

    pool, queued = QThreadPool(), threading.Event()
    pool.setMaxThreadCount(1)
    pool.start(Work())
    pool.start(Work())
    queued.set()
    pool.waitForDone()
    assert found == [False, kept]
