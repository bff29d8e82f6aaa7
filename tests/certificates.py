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


def make_certificates(folder, server_key="P-256", intermediate=False):
    """An authority, and what it signed for a server on localhost and for a client."""
    folder.mkdir(parents=True, exist_ok=True)

    def issue(name, *extensions, signer=None, key="P-256"):
        command = [
            *(require_tool("openssl"), "req", "-x509", "-config", "/dev/null", "-days", "2", "-nodes"),
            *(
                "-newkey",
                *(("ec", "-pkeyopt", f"ec_paramgen_curve:{key}") if key.startswith("P-") else (key,)),
            ),
            *("-subj", f"/CN=test-{name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"),
            *(("-CA", f"{signer}.pem", "-CAkey", f"{signer}.key") if signer else ()),
            *(part for extension in extensions for part in ("-addext", extension)),
        ]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return folder / f"{name}.pem", folder / f"{name}.key"

    authority = ("basicConstraints=critical,CA:TRUE", "keyUsage=critical,keyCertSign")
    if intermediate:
        issue("root", *authority)
    ca, _ = issue("ca", *authority, signer="root" if intermediate else None)
    names = "subjectAltName=DNS:localhost,IP:127.0.0.1"
    return Certificates(
        ca,
        *issue("server", names, "extendedKeyUsage=serverAuth", signer="ca", key=server_key),
        *issue("client", "extendedKeyUsage=clientAuth", signer="ca"),
    )
