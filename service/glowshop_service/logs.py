"""Logs as one JSON object a line, on standard error."""

import json
import logging
from collections.abc import Iterable
from datetime import UTC, datetime

_PLAIN_ATTRIBUTES = {*vars(logging.makeLogRecord({})), "message", "color_message"}


class JsonFormatter(logging.Formatter):
    """Each `extra`, such as run_id, becomes a key. Blanks out secrets that a library may quote."""

    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__()
        self._secrets = sorted(filter(None, secrets), key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": self._redact(record.getMessage()),
        }
        for name in sorted(vars(record).keys() - _PLAIN_ATTRIBUTES):
            entry[name] = self._redact(str(getattr(record, name)))
        if record.exc_info:
            entry["exception"] = self._redact(self.formatException(record.exc_info))
        return json.dumps(entry)

    def _redact(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text


def configure(level: str, secrets: Iterable[str]) -> None:
    """Send our logs from the given level, and the libraries' warnings, through one handler."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter(secrets))
    logging.basicConfig(
        handlers=[handler], level=logging.ERROR if level == "error" else logging.WARNING, force=True
    )
    logging.captureWarnings(True)
    logging.getLogger("glowshop_service").setLevel(level.upper())
    # DBOS installs a plain-text handler unless it finds one.
    logging.getLogger("dbos").addHandler(logging.NullHandler())
