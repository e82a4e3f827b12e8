"""Trigrams counted in a map whose keys are integers."""

import sys
from pathlib import Path


def main(data: bytes) -> None:
    for _ in range(8):
        counts: dict[int, int] = {}
        window = 0
        for b in data:
            window = (window << 8 | b) & 0xFFFFFF
            counts[window] = counts.get(window, 0) + 1
        print(len(counts), max(counts.values()))


main(Path(sys.argv[1]).read_bytes())
