"""A checksum and a histogram in package-level variables, with a lock and a defer."""

import sys
import threading
from pathlib import Path

lock = threading.Lock()
low, high, lines = 1, 0, 0
counts = [0] * 256


def count(b: int) -> None:
    with lock:
        counts[b] += 1


def main(data: bytes) -> None:
    global low, high, lines
    for _ in range(8):
        for b in data:
            low = (low + b) % 65521
            high = (high + low) % 65521
            if b == 10:
                lines += 1
    for b in data:
        count(b)
    print(low, high, lines, counts[101])


main(Path(sys.argv[1]).read_bytes())
