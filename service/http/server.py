"""Run the API with its workers until a signal: SIGTERM drains, Ctrl-C stops at once."""

import asyncio
import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
from functools import partial
from types import FrameType

import uvicorn

from cointegrate.service.http.app import create_app
from cointegrate.service.http.board import Board
from cointegrate.service.jobs.supervisor import Child, Supervisor
from cointegrate.service.logs import log
from cointegrate.service.settings import VERSION, Settings

_HELPER_DELAY_SECONDS = 2
_SECONDS_BETWEEN_TICKS = 0.4


class Server(uvicorn.Server):
    """One of the API's processes."""

    def __init__(self, settings: Settings, board: Board) -> None:
        self._settings, self._board = settings, board
        self._app = create_app(settings, board)
        config = uvicorn.Config(
            self._app,
            settings.host,
            settings.port,
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_keep_alive=75,  # longer than a load balancer's usual 60 s, so it is the one to hang up
            timeout_graceful_shutdown=settings.drain_seconds,
        )
        super().__init__(config)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.should_exit:
            return
        gc.freeze()  # what start-up built lives for ever, so collections need not walk it
        gc.enable()
        sys.setswitchinterval(0.001)  # the event loop gets the interpreter back sooner from busy threads
        # A large body should not wait for its helper process to start, but the workers come first.
        loop = asyncio.get_running_loop()
        loop.call_later(_HELPER_DELAY_SECONDS, self._app.state.runtime.expect_large_bodies)
        self._announce()

    async def main_loop(self) -> None:
        """uvicorn's own wakes ten times a second, which is all that an idle process spends."""
        while not await self.on_tick(0):  # tick 0 also renews the Date header
            self._app.state.metrics.take_stock()
            await asyncio.sleep(_SECONDS_BETWEEN_TICKS)

    def _announce(self) -> None:
        log("api process ready")

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        if sig == signal.SIGINT:
            self.config.timeout_graceful_shutdown = 0
            self.force_exit = self.should_exit  # in the middle of a drain
        self._app.state.runtime.draining = self.should_exit = True


class FirstServer(Server):
    """Opens the port, and starts the other processes, which take connections from the same sockets."""

    def __init__(self, settings: Settings, supervisor: Supervisor) -> None:
        super().__init__(settings, Board.for_processes(settings.api_processes))
        self._supervisor = supervisor

    def _announce(self) -> None:
        sockets, settings = self.servers[0].sockets, self._settings
        host, port = sockets[0].getsockname()[:2]
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        log(f"listening on {url}", url=url, version=VERSION, workers=settings.workers)
        shared = [self._board.descriptor, *(each.fileno() for each in sockets)]
        for row in range(1, settings.api_processes):
            clear = partial(self._board.clear_levels, row)
            module = "cointegrate.service.http.sibling"
            self._supervisor.keep(Child("api", str(row), module, descriptors=shared, on_exit=clear))

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        self._supervisor.stop(drain=sig != signal.SIGINT)


def leave_soon() -> None:
    for process in multiprocessing.active_children():
        process.kill()
    # The interpreter would wait for any thread that is still computing.
    last_resort = threading.Timer(1, os._exit, [0])
    last_resort.daemon = True
    last_resort.start()
