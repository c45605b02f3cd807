"""The files of a running controller, as people save them. tests/logic/saving.rs has more ways."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

from server import HOST, Server, command, eventually, running

WAYS: dict[str, Callable[[str], bytes]] = {
    "a BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252 and Ctrl-Z": lambda text: text.encode("cp1252") + b"\x1a",
}
CONFIG = r"""# Fábrica
project = 'Forno nº 2.ST'
[http]
token_file = 'Secrets\token.txt'
tls_certificate = 'secrets\certificate.pem'
tls_key = 'secrets\key.pem'
"""
REQUEST = f"""req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem
    -out certificate.pem -subj /CN=dinrail -addext subjectAltName=IP:{HOST}
    -addext basicConstraints=CA:FALSE"""


def program(unit: str) -> str:
    return f"PROGRAM Main (* ação *)\nVAR unit : STRING; END_VAR\nunit := '{unit}';\nEND_PROGRAM\n"


def unit_of(server: Server) -> object:
    output = command("read", server.addresses["enip"], "Main.unit", "--json").stdout
    return json.loads(output)["Main.unit"]


@pytest.mark.parametrize("way", WAYS)
def test_run_watch_and_download(way: str, tmp_path: Path) -> None:
    save, folder = WAYS[way], tmp_path / "linha nº 3"
    secrets, project, other = (
        folder / "secrets",
        folder / "Forno nº 2.ST",
        folder / "outro forno.st",
    )
    secrets.mkdir(parents=True)
    subprocess.run(["openssl", *REQUEST.split()], cwd=secrets, check=True, capture_output=True)
    files = {path: path.read_text() for path in secrets.iterdir()}
    files[secrets / "token.txt"] = "correct-horse-battery\n"
    files |= {folder / "config.toml": CONFIG, project: program("°C"), other: program("m³")}
    for path, text in files.items():
        path.write_bytes(save(text))

    with running("--config", folder / "config.toml", "--watch", "--http", f"{HOST}:0") as server:
        assert unit_of(server) == "°C"
        project.write_bytes(save(program("µm")))
        eventually(lambda: unit_of(server), "µm")

        keys = [f"--token-file={secrets}/token.txt", f"--trust={secrets}/certificate.pem"]
        outcome = command("download", server.addresses["http"], other, *keys)
        assert outcome.returncode == 0, outcome.stderr
        eventually(lambda: unit_of(server), "m³")
