"""What the image, the Compose file and the manifests assume of the server."""

import os
import re
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from glowshop_service.settings import Settings
from tests.certificates import make_certificates
from tests.servers import running_server

ROOT = Path(__file__).parents[2]


def health_check(**settings):
    environment = os.environ | {f"GLOWSHOP_{name.upper()}": str(value) for name, value in settings.items()}
    return subprocess.run([sys.executable, ROOT / "deploy/healthcheck.py"], env=environment).returncode


def http_port(server):
    return server.url.rpartition(":")[2]


def test_the_health_check_passes_only_where_a_server_answers(server):
    assert health_check(http_port=http_port(server)) == 0
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert health_check(http_port=unused.getsockname()[1]) == 1


@pytest.mark.parametrize("mutual", [False, True])
def test_the_health_check_passes_with_tls_and_tokens(tmp_path, warm_kernels, mutual):
    files = make_certificates(tmp_path)
    tls = {
        "tls_cert": files.server_cert,
        "tls_key": files.server_key,
        "tls_client_ca": files.ca if mutual else "",
    }

    with running_server(tmp_path, write_tokens="a-token-that-probes-lack", **tls) as server:
        assert health_check(http_port=http_port(server), **tls) == 0


def test_the_kubernetes_probes_name_what_the_server_serves(server):
    deployment, *_ = yaml.safe_load_all((ROOT / "deploy/kubernetes/glowshop.yaml").read_text())
    [container] = deployment["spec"]["template"]["spec"]["containers"]

    for kind in ("startupProbe", "readinessProbe", "livenessProbe"):
        probe = container[kind]["grpc"]
        assert probe["port"] == Settings.model_fields["port"].default
        assert server.is_serving(probe.get("service", ""))
    # Otherwise a database outage would take every pod out of the Service.
    assert container["readinessProbe"]["grpc"]["service"] == "solving"


def test_a_pod_has_time_to_leave_the_service_and_then_to_drain():
    deployment, *_ = yaml.safe_load_all((ROOT / "deploy/kubernetes/glowshop.yaml").read_text())
    pod = deployment["spec"]["template"]["spec"]
    _, pause = pod["containers"][0]["lifecycle"]["preStop"]["exec"]["command"]

    needed = int(pause) + Settings.model_fields["drain_timeout"].default + 10
    assert int(pause) > 0 and needed < pod["terminationGracePeriodSeconds"]


def test_each_compose_node_has_valid_settings_and_is_scraped():
    services = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
    [job] = yaml.safe_load((ROOT / "deploy/prometheus/prometheus.yml").read_text())["scrape_configs"]
    scraped = set()

    for name in (name for name, service in services.items() if service["image"].startswith("glowshop")):
        settings = {
            variable.removeprefix("GLOWSHOP_").lower(): re.sub(r"\$\{.*?}", "0123456789abcdef", value)
            for variable, value in services[name]["environment"].items()
        }
        scraped.add(f"{name}:{Settings(host='0.0.0.0', **settings).http_port}")

    assert scraped == set(job["static_configs"][0]["targets"])


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.MULTILINE))

    for requirement in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        pin = pins.get(canonicalize_name(requirement.name))
        assert pin and pin in requirement.specifier, f"{requirement}: run scripts/pin-dependencies"
