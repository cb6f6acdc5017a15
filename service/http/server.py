"""Run the API with its workers until a signal: SIGTERM drains, Ctrl-C stops at once."""

import asyncio
import gc
import signal
import socket
import sys
from types import FrameType

import uvicorn

from cointegrate.service.http.app import create_app
from cointegrate.service.jobs.supervisor import Supervisor
from cointegrate.service.logs import log
from cointegrate.service.settings import VERSION, Settings

_HELPER_DELAY_SECONDS = 2


class Server(uvicorn.Server):
    def __init__(self, settings: Settings, supervisor: Supervisor) -> None:
        self._settings = settings
        self._app = create_app(settings)
        self._supervisor = supervisor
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
        asyncio.get_running_loop().call_later(
            _HELPER_DELAY_SECONDS, self._app.state.runtime.expect_large_bodies
        )
        host, port = self.servers[0].sockets[0].getsockname()[:2]
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        log(f"listening on {url}", url=url, version=VERSION, workers=self._settings.workers)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        if sig == signal.SIGINT:
            self.config.timeout_graceful_shutdown = 0
            self.force_exit = self.should_exit  # in the middle of a drain
        self._app.state.runtime.draining = self.should_exit = True
        self._supervisor.stop(drain=sig != signal.SIGINT)
