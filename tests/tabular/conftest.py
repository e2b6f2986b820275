import pytest

from exactq import Samples


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Write text or bytes to the module's one file, and give its path."""
    path = tmp_path_factory.mktemp("tabular") / "log"

    def call(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return call


@pytest.fixture(scope="module")
def read(saved):
    return lambda content, **options: Samples(saved(content), **options)
