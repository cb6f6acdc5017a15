import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.reader import ReadOptions, read_tables


@pytest.fixture
def read():
    """Read files given as text or bytes."""

    def read(*contents, limits=None, **options):
        files = [
            (f"{name}.csv", content.encode() if isinstance(content, str) else content)
            for name, content in zip("abc", contents, strict=False)
        ]
        return read_tables(files, ReadOptions(**options), limits=Limits(**limits or {}))

    return read


@pytest.fixture
def refusal(read):
    """The error that reading raises."""

    def refusal(*contents, **options):
        with pytest.raises(InputError) as caught:
            read(*contents, **options)
        return caught.value

    return refusal
