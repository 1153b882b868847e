"""Monitor records to CSV, as an analyst would write it: python3 records.py DATA OUT COUNTS..."""

import csv
import struct
import sys
from datetime import datetime, timedelta

EPOCH = datetime(1900, 1, 1)
data, tables = open(sys.argv[1], "rb").read(), {}
for number, count in enumerate(map(int, sys.argv[3:])):
    writer = csv.writer(open(f"{sys.argv[2]}/REC{number}.csv", "w", newline=""), lineterminator="\n")
    header = ["offset", "MRHDRLEN", "MRHDRZER", "MRHDRDM", "MRHDRRC", "MRHDRTOD", f"REC{number}_USER"]
    writer.writerow(header + [f"REC{number}_N{index}" for index in range(count)])
    tables[number] = struct.Struct(f">HHBxHQ4x8s{count}I"), writer
offset = 0
while offset < len(data):
    layout, writer = tables[data[offset + 7]]
    row = [offset, *layout.unpack_from(data, offset)]
    row[5] = (EPOCH + timedelta(microseconds=row[5] >> 12)).isoformat(timespec="microseconds") + "Z"
    row[6] = row[6].decode("cp037").rstrip()
    writer.writerow(row)
    offset += row[1]
