"""An adaptive model, with math.Log2 and WriteByte for each byte."""

import math
import sys
from pathlib import Path


def main(data: bytes) -> None:
    for _ in range(5):
        counts = [[0] * 256 for _ in range(256)]
        totals = [0] * 256
        costs = bytearray()
        bits, previous = 0.0, 0
        for b in data:
            cost = math.log2((totals[previous] + 256) / (counts[previous][b] + 1))
            costs.append(int(cost))
            bits += cost
            counts[previous][b] += 1
            totals[previous] += 1
            previous = b
        print(f"{bits / 1000:.0f} {len(costs)}")


main(Path(sys.argv[1]).read_bytes())
