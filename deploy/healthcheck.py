"""The image's health check: exits with 0 when the server in this container is ready.

It reads the server's settings from the environment, and imports little, since it runs every few seconds.
"""

import http.client
import os
import socket
import ssl
import sys

TIMEOUT = 4


def is_ready() -> bool:
    port = int(os.environ.get("GLOWSHOP_HTTP_PORT") or 8080)
    if os.environ.get("GLOWSHOP_TLS_CLIENT_CA"):
        # Without a client certificate, all that can be seen is that the port is open.
        socket.create_connection(("localhost", port), TIMEOUT).close()
        return True
    connection = http.client.HTTPConnection("localhost", port, TIMEOUT)
    if os.environ.get("GLOWSHOP_TLS_CERT"):
        # The certificate need not name localhost, and nothing secret is sent.
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
        connection = http.client.HTTPSConnection("localhost", port, timeout=TIMEOUT, context=context)
    connection.request("GET", "/healthz")
    return connection.getresponse().status == http.HTTPStatus.OK


try:
    sys.exit(0 if is_ready() else "The server is not ready.")
except (OSError, http.client.HTTPException) as error:
    sys.exit(f"The server does not answer: {error}")
