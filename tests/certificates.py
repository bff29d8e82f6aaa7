"""A throwaway certificate authority."""

import subprocess
from pathlib import Path
from typing import NamedTuple

from tests.tools import require_tool


class Certificates(NamedTuple):
    ca: Path
    server_cert: Path
    server_key: Path
    client_cert: Path
    client_key: Path


def make_certificates(folder):
    """An authority, and what it signed for a server on localhost and for a client."""
    folder.mkdir(parents=True, exist_ok=True)

    def issue(name, *extensions, signer=()):
        command = [
            *(require_tool("openssl"), "req", "-x509", "-config", "/dev/null", "-days", "2", "-nodes"),
            *("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-subj", f"/CN=test-{name}"),
            *("-keyout", f"{name}.key", "-out", f"{name}.pem", *signer),
            *(part for extension in extensions for part in ("-addext", extension)),
        ]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return folder / f"{name}.pem", folder / f"{name}.key"

    ca, _ = issue("ca", "basicConstraints=critical,CA:TRUE", "keyUsage=critical,keyCertSign")
    signer = ("-CA", "ca.pem", "-CAkey", "ca.key")
    names = "subjectAltName=DNS:localhost,IP:127.0.0.1"
    return Certificates(
        ca,
        *issue("server", names, "extendedKeyUsage=serverAuth", signer=signer),
        *issue("client", "extendedKeyUsage=clientAuth", signer=signer),
    )
