"""A further process of the API, which the first one starts as `python -m ... ROW BOARD SOCKET...`."""

import gc
import os
import signal
import socket
import sys
import threading


def main(row: int, board: int, *listening: int) -> None:
    server = None

    def exit_with_supervisor() -> None:
        os.read(sys.stdin.fileno(), 1)
        if server is None or not server.started:
            os._exit(0)
        server.handle_exit(signal.SIGINT, None)

    # Before the slow imports, or an orphan would hold the port against a restart.
    threading.Thread(target=exit_with_supervisor, daemon=True).start()
    gc.disable()  # until the server listens
    from cointegrate.service.compilation import load_cached
    from cointegrate.service.http.board import Board
    from cointegrate.service.http.server import Server, leave_soon
    from cointegrate.service.logs import configure_logging
    from cointegrate.service.settings import Settings

    settings = Settings()
    configure_logging(settings.log_level)
    load_cached()
    server = Server(settings, Board(settings.api_processes, row, board))
    server.run([socket.socket(fileno=descriptor) for descriptor in listening])
    leave_soon()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
