"""What both clients need to reach a server."""

import os
from dataclasses import dataclass
from pathlib import Path

import grpc

DEFAULT_ADDRESS = "localhost:50051"

_LOOPBACK = ("localhost:", "127.0.0.1:", "[::1]:")
_CHANNEL_OPTIONS = (
    # A large plant's schedule is past gRPC's default of 4 MB.
    ("grpc.max_receive_message_length", -1),
    # Without pings, a watch would wait for ever on a connection that a firewall has dropped.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
    # gRPC's own wait grows to two minutes, far longer than a restart takes.
    ("grpc.max_reconnect_backoff_ms", 2_000),
)


@dataclass(frozen=True)
class Tls:
    """The PEM files for a TLS connection. `Tls()` trusts the public authorities."""

    ca: str | os.PathLike[str] | None = None
    """The authority that signed the server's certificate."""
    cert: str | os.PathLike[str] | None = None
    """This client's certificate, for mutual TLS."""
    key: str | os.PathLike[str] | None = None
    """That certificate's private key."""

    def __post_init__(self) -> None:
        if (self.cert is None) != (self.key is None):
            raise ValueError("Mutual TLS needs both a client certificate and its key.")


def channel_options(address: str) -> list[tuple[str, int]]:
    # gRPC would send even calls to this machine through the proxy that the environment names.
    return [*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(not address.startswith(_LOOPBACK)))]


def credentials(tls: Tls) -> grpc.ChannelCredentials:
    ca, key, cert = (Path(path).read_bytes() if path else None for path in (tls.ca, tls.key, tls.cert))
    return grpc.ssl_channel_credentials(ca, key, cert)


def metadata(token: str | None) -> tuple[tuple[str, str], ...]:
    if not token:
        return ()
    # Tokens often come from files that end in a line break. gRPC's own error would repeat the secret.
    token = token.strip()
    if not (token.isascii() and token.isprintable()):
        raise ValueError("A token consists of printable ASCII characters.")
    return (("authorization", f"Bearer {token}"),)
