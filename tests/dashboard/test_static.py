import urllib.error
import urllib.request

import pytest

get = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


@pytest.mark.parametrize(
    ("path", "media_type"),
    [("", "text/html"), ("dashboard.js", "text/javascript"), ("dashboard.css", "text/css")],
)
def test_files_come_with_a_strict_policy(server, path, media_type):
    with get(f"{server.url}/{path}") as response:
        policy = response.headers["Content-Security-Policy"]
        assert response.headers.get_content_type() == media_type
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_bundled_libraries_keep_their_notices(server):
    with get(f"{server.url}/licenses.txt") as response:
        notices = response.read().decode()
    assert all(name in notices for name in ("uplot", "preact", "@bufbuild/protobuf", "Apache License"))


@pytest.mark.parametrize("path", ["missing", "web/package.json", "%2e%2e/__init__.py"])
def test_nothing_but_the_bundle_is_served(server, path):
    with pytest.raises(urllib.error.HTTPError, match="404"):
        get(f"{server.url}/{path}")
