import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs/integration.md"


def test_the_integration_guide_runs_as_written(server, monkeypatch):
    monkeypatch.setenv("GLOWSHOP_SERVER", server.address)
    program = "\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL))

    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)

    assert result.returncode == 0, result.stderr
    assert "scrapped-last-year" in result.stdout
