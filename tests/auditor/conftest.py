from pathlib import Path

import pytest


@pytest.fixture
def run(cli, tmp_path):
    """Audit a file with this content, by default against the paper's M/M/1 example."""

    def call(content, options="--json", model="--rho 0.8 --c 0.234 --f 7"):
        path = tmp_path / "results"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return cli(f"audit {model} {options}", path)

    return call


@pytest.fixture
def case(cli, monkeypatch):
    """Audit one of the files in `cases/`."""
    monkeypatch.chdir(Path(__file__).parent / "cases")
    return lambda line: cli(f"audit {line}")
