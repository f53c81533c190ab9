"""Making one of QGIS's pooled threads safe for numerical libraries."""

from __future__ import annotations

import ctypes
import threading

_THIS_THREAD = threading.local()


def keep_thread_state() -> None:
    """Call it first in a worker. Python's state of this thread then outlives the task.

    PyQGIS makes that state for each task and frees it afterwards, though the thread is used again.
    pybind11 (in scipy and matplotlib) remembers the state in which it was first imported, and would
    crash QGIS in the thread's next task. A hold that is never released prevents the freeing.
    """
    if not hasattr(_THIS_THREAD, "kept"):
        _THIS_THREAD.kept = True
        ctypes.pythonapi.PyGILState_Ensure()
