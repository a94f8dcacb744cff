"""The real road engine for tests, and a stand-in for an OSRM server that can be made to fail."""

import json
import math
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest

from priceroute.roads.engine import find_engine


def need_engine():
    if find_engine() is None:
        refuse = pytest.fail if os.environ.get("CI") else pytest.skip
        refuse("The road engine is not installed; run `priceroute roads --install`.")


def mock_metres(start, end):
    """Along a grid, and a tenth further eastwards. Points are longitude, then latitude."""
    east, north = (end[0] - start[0]) * 77_000, (end[1] - start[1]) * 111_000
    return abs(north) + abs(east) * (1.1 if east > 0 else 1)


class MockOsrm(ThreadingHTTPServer):
    """Answers tables at 10 m/s. `fault` is "silent", or a status, headers and body to give in place of any answer."""

    def __init__(self, limit=100):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.limit, self.fault, self.requests, self.ending = limit, None, [], threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.ending.set()
        self.shutdown()
        self.server_close()

    def table(self, path):
        places, _, query = path.rpartition("/")[2].partition("?")
        points, options = [tuple(map(float, place.split(","))) for place in places.split(";")], parse_qs(query)
        starts, ends = ([points[int(n)] for n in options[key][0].split(";")] for key in ("sources", "destinations"))
        if math.sqrt(len(starts) * len(ends)) > self.limit:
            return 400, {}, {"code": "TooBig", "message": "Too many table coordinates"}
        metres = [[mock_metres(start, end) or -0.3 for end in ends] for start in starts]
        sources = [{"location": start, "distance": 0} for start in starts]
        seconds = [[leg / 10 for leg in row] for row in metres]
        return 200, {}, {"code": "Ok", "distances": metres, "durations": seconds, "sources": sources}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.server.fault == "silent":
            self.server.ending.wait()
            return
        status, headers, body = self.server.fault or self.server.table(self.path)
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def log_message(self, *_):
        pass
