import pytest

from glowshop_service import server
from glowshop_service.settings import Settings


def test_every_setting_has_a_flag(glowshop):
    usage = glowshop("serve --help").stdout

    for name in Settings.model_fields:
        assert f"--{name.replace('_', '-')} " in usage


def test_flags_win_over_the_environment_which_wins_over_defaults(glowshop, monkeypatch):
    served = []
    monkeypatch.setattr(server, "serve", served.append)
    monkeypatch.setenv("GLOWSHOP_PORT", "1001")
    monkeypatch.setenv("GLOWSHOP_HTTP_PORT", "1002")
    monkeypatch.setenv("GLOWSHOP_ALLOW_UNAUTHENTICATED", "true")

    glowshop("serve --port 0")

    [settings] = served
    assert (settings.port, settings.http_port, settings.allow_unauthenticated) == (0, 1002, True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--port many", "--port"),
        ("--host 0.0.0.0", "--allow-unauthenticated"),
        ("--write-tokens hunter2", "--write-tokens"),
        ("--database mysql://me:hunter2@localhost/runs", "--database"),
    ],
)
def test_bad_settings_are_refused_without_repeating_secrets(glowshop, flags, words):
    message = glowshop(f"serve {flags}", status=2).stderr

    assert words in message
    assert "hunter2" not in message
