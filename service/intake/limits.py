"""Refuse work that is too large before any of it is done."""

from cointegrate.engine.core.errors import InputError
from cointegrate.service.operations.base import Size
from cointegrate.service.settings import Settings

AS_A_JOB = "Send it with the header `Prefer: respond-async` to run it as a job."


def too_large(what: str, limit: float, setting: str, remedy: str) -> InputError:
    return InputError(
        "too_large", f"{what}; the limit is {limit:,.0f}. {remedy}, or raise COINTEGRATE_{setting.upper()}."
    )


def check_size(size: Size, settings: Settings, *, as_job: bool) -> None:
    if size.observations > settings.max_observations:
        what = f"The request has {size.observations:,} observations"
        raise too_large(what, settings.max_observations, "max_observations", "Use a shorter sample")
    if size.regressors > settings.max_regressors:
        what = f"The request has {size.regressors:,} regressors"
        raise too_large(what, settings.max_regressors, "max_regressors", "Name fewer in `x`")
    if size.megabytes > settings.max_megabytes:
        what = f"The request needs about {size.megabytes:,.0f} MB of memory"
        raise too_large(what, settings.max_megabytes, "max_megabytes", "Split it into smaller ones")
    work = f"The request needs about {size.seconds:,.1f} s of computing"
    if size.seconds > settings.max_job_seconds:
        raise InputError(
            "too_much_work",
            f"{work}; the limit for a job is {settings.max_job_seconds:g} s. Ask for fewer replications, "
            "split it into smaller ones, or raise COINTEGRATE_MAX_JOB_SECONDS.",
        )
    if size.seconds > settings.max_request_seconds and not as_job:
        raise InputError(
            "too_heavy_to_wait",
            f"{work}; the limit for a waiting caller is {settings.max_request_seconds:g} s. {AS_A_JOB}",
        )
