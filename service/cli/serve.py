"""`cointegrate serve` and `cointegrate worker`."""

import gc
import ipaddress
import logging
import os
import signal
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

if TYPE_CHECKING:
    from cointegrate.service.jobs.supervisor import Supervisor
    from cointegrate.service.settings import Settings

_SECONDS_FOR_COMPILING = 15


def _option(name: str, meaning: str, default: str | bool) -> Any:
    """The help names the variable, but only `Settings` reads it."""
    flag, variable = f"--{name.replace('_', '-')}", f"COINTEGRATE_{name.upper()}"
    return typer.Option(flag, help=f"{meaning} Overrides {variable}.", show_default=default)


DataDir = Annotated[Path | None, _option("data_dir", "Folder for the SQLite job store.", "cointegrate-data")]
Workers = Annotated[int | None, _option("workers", "Job worker processes.", "one a core")]


def serve(
    host: Annotated[str | None, _option("host", "Address to listen on.", "127.0.0.1")] = None,
    port: Annotated[int | None, _option("port", "Port to listen on; 0 takes a free one.", "8000")] = None,
    data_dir: DataDir = None,
    workers: Workers = None,
    no_auth: Annotated[bool, _option("no_auth", "Listen beyond loopback without API keys.", False)] = False,
) -> None:
    """Start the API and its job workers."""
    settings = _prepare(host=host, port=port, data_dir=data_dir, workers=workers, no_auth=no_auth or None)
    if not (settings.api_keys or settings.no_auth or _is_loopback(settings.host)):
        _refuse(
            f"Listening on {settings.host} would open the service to other machines. "
            "Set COINTEGRATE_API_KEYS, or pass --no-auth if that is what you want."
        )
    gc.disable()  # until the server listens; it saves a fifth of the start-up
    supervisor = _start_workers(settings)
    from cointegrate.service.http.server import FirstServer, leave_soon

    FirstServer(settings, supervisor).run()
    supervisor.wait()
    leave_soon()


def worker(data_dir: DataDir = None, workers: Workers = None) -> None:
    """Start job workers alone, on the store that an API uses."""
    settings = _prepare(data_dir=data_dir, workers=workers)
    if not settings.workers:
        _refuse("--workers must be at least 1.")
    supervisor, stopping = _start_workers(settings), threading.Event()

    def stop(number: int, _frame: object) -> None:
        supervisor.stop(drain=number == signal.SIGTERM)
        stopping.set()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    stopping.wait()
    supervisor.wait()


def _start_workers(settings: "Settings") -> "Supervisor":
    from cointegrate.service.compilation import load_kernels
    from cointegrate.service.jobs.supervisor import Supervisor

    load_kernels(_SECONDS_FOR_COMPILING)  # first, or each worker would compile its own
    supervisor = Supervisor(settings)
    supervisor.start_workers()
    return supervisor


def _prepare(**flags: Any) -> "Settings":
    from pydantic import ValidationError

    from cointegrate.service.jobs.supervisor import ONE_BLAS_THREAD
    from cointegrate.service.logs import configure_logging, log
    from cointegrate.service.settings import Settings

    if os.name != "posix":
        _refuse("The service needs Linux or macOS. On Windows, run it in WSL or a container.")
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        _refuse("\n".join(f"COINTEGRATE_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors()))
    if settings.database_url:
        from cointegrate.service.jobs.postgres import parse_url

        try:
            parse_url(settings.database_url.get_secret_value())
        except ValueError as error:
            _refuse(f"COINTEGRATE_DATABASE_URL: {error}")
    os.environ.update(ONE_BLAS_THREAD)  # before NumPy loads
    configure_logging(settings.log_level)
    log("starting")
    if not _find_temporary_folder(settings.data_dir):
        log("no folder for temporary files can be written; set TMPDIR to one", logging.WARNING)
    return settings


def _find_temporary_folder(data_dir: Path) -> bool:
    """matplotlib and openpyxl need one. A read-only root has no /tmp, but containers still get /dev/shm."""
    with suppress(FileNotFoundError):
        return bool(tempfile.gettempdir())
    for folder in (Path("/dev/shm"), data_dir.absolute()):
        if os.access(folder, os.W_OK):
            os.environ["TMPDIR"] = str(folder)  # for the other processes too
            return True
    return False


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _refuse(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(2)
