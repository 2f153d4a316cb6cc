"""A receiver of webhooks on loopback."""

import hmac
import json
import threading
import time
from base64 import b64decode, b64encode
from contextlib import suppress
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Post(NamedTuple):
    path: str
    headers: Message
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def job(self):
        return self.json["data"]["job"]

    def is_signed_by(self, secret):
        timestamp = self.headers["webhook-timestamp"]
        content = f"{self.headers['webhook-id']}.{timestamp}.".encode() + self.body
        digest = hmac.digest(b64decode(secret.removeprefix("whsec_")), content, "sha256")
        is_recent = abs(time.time() - int(timestamp)) < 3600
        return is_recent and self.headers["webhook-signature"] == f"v1,{b64encode(digest).decode()}"


class Receiver:
    """`answer(post)` gives a status, or the pieces of a raw answer. `accepted` has the posts that were given 2xx."""

    def __init__(self, answer=lambda post: 204, tls=None):
        self.answer, self.posts, self.accepted, self.closed = answer, [], [], threading.Event()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                length = int(self.headers["Content-Length"])
                with suppress(OSError):  # the sender may hang up, or be killed
                    if len(body := self.rfile.read(length)) == length:
                        for piece in receiver._pieces(Post(self.path, self.headers, body)):
                            self.wfile.write(piece)

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self.server.socket = tls.wrap_socket(self.server.socket, server_side=True)
        self.origin = f"{'https' if tls else 'http'}://127.0.0.1:{self.server.server_port}"
        self.url = f"{self.origin}/hook"
        threading.Thread(target=self.server.serve_forever, args=[0.02], daemon=True).start()

    def _pieces(self, post):
        self.posts.append(post)
        answer = self.answer(post)
        if not isinstance(answer, int):
            return answer
        if answer < 300:
            self.accepted.append(post)
        return [f"HTTP/1.1 {answer} Status\r\nLocation: {self.origin}/moved\r\nContent-Length: 0\r\n\r\n".encode()]

    def hang(self, _post):
        self.closed.wait()
        return []

    def drip(self, _post):
        yield b"HTTP/1.1 "
        while not self.closed.wait(0.02):
            yield b" "

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.closed.set()
        self.server.shutdown()
        self.server.server_close()
