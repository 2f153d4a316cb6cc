"""A TCP relay, so that a test can take a shared server away from its own processes alone."""

import socket
import threading
from contextlib import suppress

from tests.support.stack import free_port


class Relay:
    def __init__(self, host, port):
        self.target, self.port, self._sockets = (host, port), free_port(), []

    def open(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self._sockets = [listener]
        self._acceptor = threading.Thread(target=self._accept, args=[listener], daemon=True)
        self._acceptor.start()

    def close(self):
        for each in self._sockets:
            _hang_up(each)
            self._acceptor.join()  # the listener is first, so that no connection slips in behind
            each.close()

    def _accept(self, listener):
        with suppress(OSError):
            while True:
                ends = listener.accept()[0], socket.create_connection(self.target)
                self._sockets += ends
                for direction in ends, ends[::-1]:
                    threading.Thread(target=_pump, args=direction, daemon=True).start()


def _pump(source, sink):
    with suppress(OSError):
        while chunk := source.recv(65536):
            sink.sendall(chunk)
    _hang_up(sink)


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
