"""Plots one field of a run's receivers:  python seismogram.py room-out/receivers.csv [FIELD] [PICTURE.png]"""

import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

if len(sys.argv) < 2:
    sys.exit(__doc__)
record = Path(sys.argv[1])
with record.open(encoding="utf-8", newline="") as file:
    heading, *rows = csv.reader(file)
columns = np.array(rows, float).T
fields = [name.partition("(")[0] for name in heading]
field = sys.argv[2] if len(sys.argv) > 2 else fields[1]
if field not in fields[1:]:
    sys.exit(f"{record} has no field '{field}'; it has {', '.join(dict.fromkeys(fields[1:]))}")

plt.figure(figsize=(7, 3), layout="constrained")
for name, own, column in zip(heading, fields, columns, strict=True):
    if own == field:
        plt.plot(columns[0], column, label=name[len(field) + 1 : -1])
plt.xlabel("time")
plt.ylabel(field)
plt.legend()
picture = sys.argv[3] if len(sys.argv) > 3 else record.with_name("seismogram.png")
plt.savefig(picture, dpi=100, metadata={"Software": None})
print(picture)
