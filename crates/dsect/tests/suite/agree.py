"""Holds a generated package against `dsect decode`: agree.py DSECT INPUT [DATA].

Each block is read from random bytes, or from the records in DATA. Each value that can be read is
then set in other bytes, and read back.
"""

import importlib
import json
import random
import subprocess
import sys
from pathlib import Path

dsect, source, *given = sys.argv[1:]
sys.path.insert(0, "out/python")
support = importlib.import_module("mine._support")
random.seed(1)


def noise(size):
    choices = random.choice([range(256), [0x12, 0x3C, 0x4D, 0xF1, 0xC2], [0, 0, 1, 0x40, 0xC1]])
    return bytes(random.choices(choices, k=size))


def sample(block):
    data = bytearray(noise(block["size"]))
    if block["fields"] and any(field["label"] == "MRHDRLEN" for field in block["fields"]):
        key = block.get("monitor", {"domain": 0, "record": 0})
        data[:8] = len(data).to_bytes(2, "big") + bytes([0, 0, key["domain"], 0, 0, 0])
        data[6:8] = key["record"].to_bytes(2, "big")
    return bytes(data)


def set_and_get(kind, one):
    for name, member in vars(kind).items():
        if not isinstance(member, property) or member.fset is None:
            continue
        try:
            value = getattr(one, name)
            repr(value)
        except support.BadValue:
            continue
        other = kind(bytearray(b"\xa5" * kind.SIZE))
        try:
            setattr(other, name, value)
        except ValueError:
            # A choice cannot be turned off, ASCII has only 128 characters, and a float may be tiny.
            assert value is False or "\ufffd" in str(value) or isinstance(value, float), (name, value)
            continue
        assert repr(getattr(other, name)) == repr(value), (name, value)


count = 0
for path in Path("out/ir").glob("*.json"):
    page = json.loads(path.read_text())
    named = [
        one for one in Path("out/python/mine").glob("*.py") if f" {page['name']}" in one.read_text()[:200]
    ]
    modules = [importlib.import_module(f"mine.{one.stem}") for one in named]
    kinds = [kind for module in modules for kind in vars(module).values() if hasattr(kind, "to_dict")]
    for block in (block for block in page["blocks"] if block["size"]):
        kind = next(kind for kind in kinds if f"{block['label']}: DSECT" in kind.__doc__)
        data = Path(given[0]).read_bytes() if given else b"".join(sample(block) for _ in range(6))
        records = len(data) // kind.SIZE
        options = f"--block {page['name']}.{block['label']} - --count {records} --format json"
        done = subprocess.run(
            [dsect, "decode", source, *options.split()], input=data, capture_output=True, check=False
        )
        for index, record in enumerate(json.loads(done.stdout)["records"]):
            one = kind(data[index * kind.SIZE :][: kind.SIZE])
            assert list(one.to_dict().items()) == list(record["values"].items()), (bytes(one).hex(), one)
            set_and_get(kind, one)
            count += 1
print(count, "blocks agree")
