"""A stand-in for a Nominatim server, on loopback."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

FAR_HOUSE = {
    "lat": "46.1",
    "lon": "8.1",
    "display_name": "7, Far Road, Yonder",
    "address": {"house_number": "7", "road": "Far Road", "village": "Yonder"},
}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mock, url = self.server, urlsplit(self.path)
        mock.requests.append({"path": url.path, "agent": self.headers["User-Agent"], **dict(parse_qsl(url.query))})
        mock.times.append(time.monotonic())
        self.send_response(mock.status)
        self.send_header("Location", f"{mock.url}/elsewhere")
        self.end_headers()
        self.wfile.write(mock.reply)

    def log_message(self, *_):
        pass


@contextmanager
def nominatim():
    """It gives its `status` and `reply` to everything, and records `requests` and their `times`."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as mock:
        mock.url, mock.requests, mock.times = f"http://127.0.0.1:{mock.server_port}", [], []
        mock.status, mock.reply = 200, json.dumps([FAR_HOUSE]).encode()
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mock
        finally:
            mock.shutdown()
