"""Calling the main thread from a worker."""

from __future__ import annotations

from threading import Event
from typing import Callable

from qgis.PyQt.QtCore import QCoreApplication, QObject, QThread, QThreadPool, pyqtSignal, pyqtSlot

_PATIENCE_S = 10  # the main thread may itself be waiting for the worker


class _Relay(QObject):
    asked = pyqtSignal(object)

    @pyqtSlot(object)
    def answer(self, call: Callable[[], None]) -> None:
        call()


def in_main_thread() -> bool:
    return QThread.currentThread() == QCoreApplication.instance().thread()


def call_in_main_thread(call: Callable[[], None]) -> None:
    """Waits for the call. If the main thread stays busy, the call still runs, later."""
    if in_main_thread():
        call()
        return
    done, relay = Event(), _Relay()

    def run() -> None:
        try:
            call()
        finally:
            relay.deleteLater()
            done.set()

    relay.moveToThread(QCoreApplication.instance().thread())
    relay.asked.connect(relay.answer)
    relay.asked.emit(run)
    pool = QThreadPool.globalInstance()
    pool.releaseThread()  # the call may wait for the canvas, which draws in this pool
    done.wait(_PATIENCE_S)
    pool.reserveThread()
