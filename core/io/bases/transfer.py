"""Fetching one address from the server that PROJ is set to use."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Callable
from urllib.parse import quote

from ...common.errors import refusal
from ...common.messages import message
from ..proj_folders import search_folders

DEFAULT_ENDPOINT = "https://cdn.proj.org"
TIMEOUT_S = 30.0
BLOCK_BYTES = 1 << 16
_MIN_BYTES_PER_TIMEOUT = 1024  # a transfer that is slower than this has stalled
_ENDPOINT_LINE = re.compile(r"^[ \t]*cdn_endpoint[ \t]*=[ \t]*(\S+)", re.MULTILINE)

Receiver = Callable[[bytes], None]
# Gets an address, and hands each block of the answer to the receiver. While it waits, it may hand
# over empty blocks, so that the receiver can cancel. It raises TransferFailed if it fails.
Transport = Callable[[str, Receiver], None]


class TransferFailed(Exception):
    """An address could not be fetched. The reason is a whole sentence for the user."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def endpoint() -> str:
    """Return the server's address: from the environment, else from proj.ini, else PROJ's own."""
    address = (os.environ.get("PROJ_NETWORK_ENDPOINT") or _endpoint_in_proj_ini()).strip()
    if not re.match(r"https?://[^/\s]", address, re.IGNORECASE):
        raise refusal(
            "endpoint_not_http",
            "PROJ's server is set to “{endpoint}”, which is not an http or https address. Correct "
            "the variable PROJ_NETWORK_ENDPOINT, or cdn_endpoint in proj.ini.",
            endpoint=address,
        )
    return address.rstrip("/")


def _endpoint_in_proj_ini() -> str:
    for folder in search_folders():
        with suppress(OSError):
            found = _ENDPOINT_LINE.search((folder / "proj.ini").read_text("utf-8", "replace"))
            return found[1] if found else DEFAULT_ENDPOINT
    return DEFAULT_ENDPOINT


def address_of(name: str) -> str:
    """Return the address of a file. The catalogue's own ``url`` would bypass a mirror."""
    return f"{endpoint()}/{quote(name, safe='+')}"


def fetch(address: str, transport: Transport, receive: Receiver, max_bytes: int) -> None:
    """Run a transport, and stop it if it stalls or sends more than is expected."""
    total, counted, since_s = 0, 0, time.monotonic()

    def watch(block: bytes) -> None:
        nonlocal total, counted, since_s
        total += len(block)
        if total > max_bytes:
            raise TransferFailed(
                message(
                    "transfer_too_long",
                    "The server sent more than the {max_bytes:,} bytes that were expected.",
                    max_bytes=max_bytes,
                )
            )
        if total - counted >= _MIN_BYTES_PER_TIMEOUT:
            counted, since_s = total, time.monotonic()
        elif time.monotonic() - since_s > TIMEOUT_S:
            raise stalled()
        receive(block)

    transport(address, watch)


def stalled() -> TransferFailed:
    text = message(
        "transfer_stalled",
        "Almost nothing came from the server for {timeout_s:g} seconds.",
        timeout_s=TIMEOUT_S,
    )
    return TransferFailed(text)


def bad_status(status: int) -> TransferFailed:
    text = message("transfer_status", "The server answered with status {status}.", status=status)
    return TransferFailed(text)


def no_connection(cause: object) -> TransferFailed:
    text = message("transfer_connection", "The connection failed ({cause}).", cause=str(cause))
    return TransferFailed(text)


def python_transport(address: str, receive: Receiver) -> None:
    """Fetch with Python's own library, which follows the system's proxy settings."""
    import socket
    from http.client import HTTPException
    from urllib import error, request

    opener = request.build_opener()
    opener.addheaders = [("User-Agent", "hybrid-geoid")]
    blocks = _blocks(lambda: opener.open(address, timeout=TIMEOUT_S))
    while True:
        try:  # the receiver stays outside, since a full disk is no fault of the connection
            block = next(blocks, None)
        except error.HTTPError as failure:
            failure.close()  # it holds the connection
            raise bad_status(failure.code) from None
        except (OSError, HTTPException, ValueError) as failure:
            cause = failure.reason if isinstance(failure, error.URLError) else failure
            raise (
                stalled() if isinstance(cause, socket.timeout) else no_connection(cause)
            ) from None
        if block is None:
            return
        receive(block)


def _blocks(connect: Callable[[], Any]) -> Iterator[bytes]:
    with connect() as response:
        while block := response.read1(BLOCK_BYTES):
            yield block
