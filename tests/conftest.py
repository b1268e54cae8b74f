import sys

import pytest

from mcimp import cli


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """The command line, in this process and in an empty folder: (exit status, output, errors)."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["mcimp", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return call
