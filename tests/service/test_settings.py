import json
import logging
import socket
from pathlib import Path

import pytest
from pydantic import ValidationError

from glowshop_service.logs import JsonFormatter
from glowshop_service.runs.database import passwords_in
from glowshop_service.settings import Settings
from tests.servers import Server

TOKEN = "a-token-of-16-chars"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.7", "planner.example"])
def test_listening_beyond_loopback_needs_authentication_or_consent(host):
    with pytest.raises(ValidationError, match="allow-unauthenticated"):
        Settings(host=host)
    assert Settings(host=host, write_tokens=TOKEN).host == host
    assert Settings(host=host, allow_unauthenticated=True).host == host


def test_a_flag_overrides_the_environment(monkeypatch):
    monkeypatch.setenv("GLOWSHOP_HTTP_PORT", "81")
    assert (Settings().http_port, Settings(http_port=82).http_port) == (81, 82)


@pytest.mark.parametrize(
    "settings",
    [
        {"write_tokens": "secret"},
        {"write_tokens": ","},
        {"read_tokens": f"{TOKEN},secret"},
        {"database": "mysql://user:secret@host/runs"},
        {"database": "sqlite:///:memory:"},
        {"cors_origins": "*"},
        {"cors_origins": "https://mes.example/"},
        {"tls_cert": __file__},
        {"tls_client_ca": __file__},
        {"tls_cert": __file__, "tls_key": "missing.pem"},
        {"max_time_limit": "nan"},
    ],
    ids=range(11),
)
def test_bad_settings_are_refused_without_repeating_secrets(settings):
    with pytest.raises(ValidationError) as caught:
        Settings(**settings)
    assert "secret" not in str(caught.value)


def test_a_log_line_is_json_without_secrets():
    url = "postgresql://user:s%40lt@host/runs?password=pepper"
    formatter = JsonFormatter([TOKEN, *passwords_in(url)])
    error = ValueError(f"s@lt {TOKEN}")
    record = logging.LogRecord("library", logging.ERROR, "", 0, "to %s\n", (url,), (ValueError, error, None))
    line = formatter.format(record)
    assert "\n" not in line
    assert json.loads(line)["message"] == "to postgresql://user:***@host/runs?password=***\n"
    assert json.loads(line)["exception"] == "ValueError: *** ***"


@pytest.mark.parametrize("setting", ["port", "http_port"])
def test_a_port_in_use_ends_the_server_with_a_plain_message(tmp_path, setting):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = Server(tmp_path, **{setting: taken.getsockname()[1]})
        try:
            assert server.process.wait(60) != 0
        finally:
            server.kill()
    assert "Cannot listen" in server.log and "Traceback" not in server.log


def test_the_manual_names_every_setting():
    docs = Path(__file__).parents[2] / "docs"
    pages = "".join((docs / name).read_text(encoding="utf-8") for name in ("operations.md", "security.md"))
    assert [name for name in Settings.model_fields if f"`--{name.replace('_', '-')}`" not in pages] == []
