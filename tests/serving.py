"""Serve a folder on loopback."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        if not self.server.mishaps:
            super().do_GET()
        elif (mishap := self.server.mishaps.pop(0)) == "cut":
            with self.send_head() as file:
                self.wfile.write(file.read(5))
        else:
            self.send_error(mishap)


@contextmanager
def serving(folder, mishaps=()):
    """Each request uses up one of the list `mishaps`: a status to answer with, or "cut"."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        server.mishaps = mishaps
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
