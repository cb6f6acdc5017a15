"""Everything that an operator can set, each with a COINTEGRATE_* variable."""

from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from cointegrate.engine.core.parallel import usable_cores

VERSION = version("cointegrate")
PATH_PREFIX = r"^(/[A-Za-z0-9._~-]+)*/?$"


def _split_commas(value: object) -> object:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


class RequestLimits(BaseSettings):
    """The settings that also hold without a server, in the functions and the commands."""

    model_config = SettingsConfigDict(env_prefix="COINTEGRATE_", env_ignore_empty=True, frozen=True)

    max_body_bytes: PositiveInt = 128 * 2**20
    max_json_depth: int = Field(32, ge=8, le=200)
    max_json_values: PositiveInt = 30_000_000
    max_observations: PositiveInt = 2_000_000
    max_regressors: PositiveInt = 50
    max_request_seconds: PositiveFloat = 30
    max_job_seconds: PositiveFloat = 4 * 3600
    max_megabytes: PositiveFloat = 4096


class Settings(RequestLimits):
    """docs/deployment.md describes each field."""

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    root_path: Annotated[str, Field(pattern=PATH_PREFIX), AfterValidator(lambda path: path.rstrip("/"))] = ""
    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(_split_commas)] = []
    no_auth: bool = False
    cors_origins: Annotated[list[str], NoDecode, BeforeValidator(_split_commas)] = []
    log_level: Annotated[Literal["DEBUG", "INFO", "WARNING", "ERROR"], BeforeValidator(str.upper)] = "INFO"
    drain_seconds: PositiveInt = 25

    data_dir: Path = Path("cointegrate-data")
    database_url: SecretStr | None = None
    store_timeout_seconds: PositiveFloat = 15
    workers: int = Field(default_factory=usable_cores, ge=0)
    idle_poll_seconds: PositiveFloat = 0.5
    worker_timeout_seconds: float = Field(10, ge=3)
    retention_days: PositiveFloat = 7
    max_queued_jobs: PositiveInt = 200

    api_processes: PositiveInt = Field(default_factory=lambda: min(usable_cores(), 8))
    threads: PositiveInt = Field(default_factory=lambda: usable_cores() + 1)
    max_waiting_requests: int = Field(128, ge=0)

    @field_validator("port", mode="before")
    @classmethod
    def _ignore_a_service_link(cls, port: object) -> object:
        """For a Service called cointegrate, Kubernetes sets COINTEGRATE_PORT=tcp://ADDRESS:PORT in every pod."""
        return cls.model_fields["port"].default if "://" in str(port) else port

    @field_validator("database_url")
    @classmethod
    def _require_postgresql(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith("postgres"):
            raise ValueError("must start with postgresql://; leave it unset for SQLite in the data folder")
        return url
