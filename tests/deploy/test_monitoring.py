"""The alert rules and the Grafana dashboard, held against what a real server exports."""

import json
import re
import subprocess
from pathlib import Path
from urllib.request import urlopen

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.tools import require_tool

DEPLOY = Path(__file__).parents[2] / "deploy"
RULES = yaml.safe_load((DEPLOY / "prometheus/alerts.yml").read_text())["groups"][0]["rules"]
PANELS = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
QUERIES = [rule["expr"] for rule in RULES] + [
    target["expr"] for panel in PANELS for target in panel["targets"]
]

# Prometheus adds these itself when it scrapes.
SCRAPE_METRICS = {"up"}
SCRAPE_LABELS = {"job", "instance"}


def selectors(query):
    """Yields each metric in a query with its label matchers: every name that is not a function or a label."""
    query = re.sub(r"\[.*?]|\bby \(.*?\)", "", query)
    for name, matchers in re.findall(r"\b([a-z_]\w*)\b(?!\s*\()(?:\{(.*?)})?", query):
        yield name, re.findall(r'(\w+)=~?"(.*?)"', matchers)


@pytest.fixture(scope="module")
def samples(server):
    with urlopen(f"{server.url}/metrics") as response:
        families = text_string_to_metric_families(response.read().decode())
    return [sample for family in families for sample in family.samples]


def test_selectors_are_found():
    query = 'histogram_quantile(0.9, sum by (le) (rate(a_bucket{code=~"x|y"}[5m]))) / max(b)'

    assert list(selectors(query)) == [("a_bucket", [("code", "x|y")]), ("b", [])]


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="Only Linux has the process_* metrics.")
def test_every_metric_and_label_exists(samples):
    for query in QUERIES:
        used = list(selectors(query))
        assert used, query
        grouping = {label for labels in re.findall(r"by \((.*?)\)", query) for label in labels.split(", ")}
        for name, matchers in used:
            if name in SCRAPE_METRICS:
                continue
            series = [sample.labels for sample in samples if sample.name == name]
            assert series, f"{name} in {query}"
            assert grouping - SCRAPE_LABELS <= series[0].keys(), query
            for label, values in matchers:
                if label not in SCRAPE_LABELS:
                    assert set(values.split("|")) <= {labels[label] for labels in series}, query


def test_promtool_accepts_the_configuration_and_its_rules():
    require_tool("promtool")
    subprocess.run(["promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml"], check=True)


def test_promtool_accepts_the_dashboards_queries(tmp_path):
    require_tool("promtool")
    rules = [{"record": f"q{n}", "expr": re.sub(r"\$\w+", "5m", query)} for n, query in enumerate(QUERIES)]
    (tmp_path / "rules.yml").write_text(yaml.safe_dump({"groups": [{"name": "queries", "rules": rules}]}))

    subprocess.run(["promtool", "check", "rules", tmp_path / "rules.yml"], check=True)


def test_alerts_fire_in_an_outage_and_only_then():
    require_tool("promtool")
    subprocess.run(["promtool", "test", "rules", Path(__file__).with_name("outage.yml")], check=True)
