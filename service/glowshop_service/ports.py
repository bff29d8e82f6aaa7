"""A node's two ports. Whatever TLS files it accepts work on both."""

import contextlib
import os
import re
import socket
import ssl
from collections.abc import Iterator
from pathlib import Path

import grpc
import uvicorn
from starlette.types import ASGIApp

from glowshop_service.settings import Settings

_KEEPALIVE_SECONDS = 30
_CERTIFICATE = re.compile(f"{ssl.PEM_HEADER}.*?{ssl.PEM_FOOTER}", re.DOTALL)
# The kinds of key for which gRPC's C core offers a signature, by how a certificate names them.
_USABLE_KEYS = (
    bytes.fromhex("06092a864886f70d010101"),  # RSA
    bytes.fromhex("06072a8648ce3d0201 06082a8648ce3d030107"),  # ECDSA on P-256
    bytes.fromhex("06072a8648ce3d0201 06052b81040022"),  # ECDSA on P-384
)


class HttpServer(uvicorn.Server):
    """Has its port at once, and serves when asked."""

    def __init__(self, app: ASGIApp, settings: Settings, max_calls: int, wrap_up_seconds: int) -> None:
        config = uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            limit_concurrency=max_calls,
            timeout_graceful_shutdown=wrap_up_seconds,
            ssl_certfile=settings.tls_cert,
            ssl_keyfile=settings.tls_key,
            ssl_ca_certs=str(settings.tls_client_ca) if settings.tls_client_ca else None,
            ssl_cert_reqs=ssl.CERT_REQUIRED if settings.tls_client_ca else ssl.CERT_NONE,
        )
        try:
            if settings.tls_cert and settings.tls_key:
                _require_usable_key(settings.tls_cert, settings.tls_key)
            config.load()
        except (OSError, ValueError) as error:
            raise OSError(f"Cannot use the TLS files: {error}") from None
        if config.ssl:
            # As in gRPC, a named authority is trusted even if it is not a root.
            config.ssl.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        super().__init__(config)
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        try:
            self.socket = socket.create_server(
                (settings.host, settings.http_port), family=family, dualstack_ipv6=settings.host == "::"
            )
        except OSError as error:
            address = _address(settings.host, settings.http_port)
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
            raise OSError(f"Cannot listen for HTTP on {address}: {cause}. See --http-port.") from None
        # Connections inherit this. Without it, a body waits 40 ms for its headers to be acknowledged.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # Probes find a wall screen that was switched off, whose silent watch would keep its place for ever.
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        if hasattr(socket, "TCP_KEEPIDLE"):
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, _KEEPALIVE_SECONDS)
        scheme = "https" if settings.tls_cert else "http"
        self.url = f"{scheme}://{_address(settings.host, self.socket.getsockname()[1])}"

    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Leave the signals to the node, which drains before it closes the ports."""
        yield


def listen_for_grpc(server: grpc.aio.Server, settings: Settings) -> str:
    """Give the server its port, and return the address."""
    address = _address(settings.host, settings.port)
    try:
        if settings.tls_cert and settings.tls_key:
            authorities = settings.tls_client_ca.read_bytes() if settings.tls_client_ca else None
            pair = settings.tls_key.read_bytes(), settings.tls_cert.read_bytes()
            credentials = grpc.ssl_server_credentials(
                [pair], authorities, require_client_auth=bool(authorities)
            )
            return _address(settings.host, server.add_secure_port(address, credentials))
        return _address(settings.host, server.add_insecure_port(address))
    except RuntimeError:
        raise OSError(f"Cannot listen for gRPC on {address}; is the port in use? See --port.") from None


def _require_usable_key(chain: Path, key: Path) -> None:
    first = _CERTIFICATE.search(chain.read_text(encoding="latin-1"))
    if first is None:
        raise ValueError(f"{chain} holds no PEM certificate.")
    certificate = ssl.PEM_cert_to_DER_cert(first[0])
    if not any(kind in certificate for kind in _USABLE_KEYS):
        raise ValueError(f"gRPC clients cannot verify the kind of key in {chain}; use RSA, P-256 or P-384.")
    if re.search(rb"BEGIN ENCRYPTED|,ENCRYPTED", key.read_bytes()):
        raise ValueError(f"{key} has a passphrase, which gRPC cannot take.")


def _address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
