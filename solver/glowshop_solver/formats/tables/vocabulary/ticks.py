"""The ways to write yes and no."""

_TICKS = {
    **dict.fromkeys(("yes", "y", "true", "1", "1.0", "x", "ja", "wahr", "是", "✓", "✔", "√"), True),
    **dict.fromkeys(("no", "n", "false", "0", "0.0", "nein", "falsch", "否"), False),
}


def parse_tick(text: str) -> bool | None:
    return _TICKS.get(text.lower())
