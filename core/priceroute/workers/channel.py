"""Messages between the server and a worker: pickles on a pipe, each after its length."""

import struct
from collections.abc import Iterator
from typing import IO, Any

from priceroute.workers.shelf import pack

_LENGTH = struct.Struct("!Q")


def send(pipe: IO[bytes], message: Any) -> None:
    packed = pack(message, may_shelve=False)
    pipe.write(_LENGTH.pack(len(packed)) + packed)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Iterator[bytes]:
    """Whole pickles, until the other end closes or dies. They stay packed, so that a bad one spoils only its job."""
    while len(header := pipe.read(_LENGTH.size)) == _LENGTH.size:
        (length,) = _LENGTH.unpack(header)
        packed = pipe.read(length)
        if len(packed) < length:
            return
        yield packed
