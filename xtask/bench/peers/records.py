"""SMF to CSV, as an analyst would write it: python3 records.py DATA OUT SECTIONS...

Each section is a letter for each of its fields, as the benchmark's records.rs has them.
"""

import csv
import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

EPOCH = datetime(1900, 1, 1)
FORMS = {"n": "i", "h": "h", "f": "B", "t": "12s", "c": "Q", "p": "5s"}
CHANGES: dict[str, Callable[[Any], object]] = {
    "t": lambda text: text.decode("cp037").rstrip(),
    "c": lambda clock: (EPOCH + timedelta(microseconds=clock >> 12)).isoformat(timespec="microseconds") + "Z",
    "p": lambda packed: int(packed.hex()[:-1]),
}


def records(data: bytes) -> Iterator[bytes]:
    offset, record = 0, b""
    while offset < len(data):
        length, code = struct.unpack_from(">HB", data, offset)
        record += data[offset + (4 if code > 1 else 0) : offset + length]
        offset += length
        if code in (0, 2):
            yield record
            record = b""


def main(files: ExitStack) -> None:
    tables = []
    for number, letters in enumerate(sys.argv[3:]):
        path = Path(sys.argv[2], f"SEC{number}.csv")
        writer = csv.writer(files.enter_context(path.open("w", newline="")), lineterminator="\n")
        layout = struct.Struct(">" + "".join(FORMS[letter] for letter in letters))
        changes = [(index, CHANGES[letter]) for index, letter in enumerate(letters) if letter in CHANGES]
        flags = [index for index, letter in enumerate(letters) if letter == "f"]
        tables.append((layout, changes, flags[::-1], writer))
    for record in records(Path(sys.argv[1]).read_bytes()):
        for triplet in range(4):
            offset, length, count = struct.unpack_from(">IHH", record, 8 + 8 * triplet)
            layout, changes, flags, writer = tables[4 * record[5] + triplet]
            for start in range(offset, offset + length * count, length):
                row = list(layout.unpack_from(record, start))
                for index, change in changes:
                    row[index] = change(row[index])
                for index in flags:
                    row[index + 1 : index + 1] = row[index] >> 7, row[index] >> 6 & 1
                writer.writerow(row)


with ExitStack() as stack:
    main(stack)
