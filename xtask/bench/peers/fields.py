"""Times generated properties beside those that one would write by hand."""

import importlib
import struct
import timeit
from typing import Any


class ByHand:
    def __init__(self, data: bytes) -> None:
        self.data = data

    @property
    def number(self) -> Any:
        return struct.unpack_from(">i", self.data, 0)[0]

    @property
    def held(self) -> Any:
        return struct.unpack_from(">B", self.data, 4)[0] & 0x80 != 0

    @property
    def name(self) -> Any:
        return struct.unpack_from("8s", self.data, 5)[0].decode("cp037")

    @property
    def place(self) -> Any:
        return struct.unpack_from(">I", self.data, 12)[0] & 0xFFFFFF


def main() -> None:
    data = bytes(range(0xC1, 0xD1))
    blocks = importlib.import_module("blocks.job").Job(data), ByHand(data)
    print("\nNanoseconds to read a field in Python")
    for name in ("number", "held", "name", "place"):
        assert getattr(blocks[0], name) == getattr(blocks[1], name)
        timers = [timeit.Timer(f"block.{name}", globals={"block": block}) for block in blocks]
        rounds = [[timer.timeit(200_000) * 5000 for timer in timers] for _ in range(15)]
        own, peer = map(min, zip(*rounds))
        print(f"{'met' if own <= peer else 'MISSED':6} {name}: {own:.0f}, and {peer:.0f} by hand")


main()
