"""LZW entries in a slice of structs, spelt out through their parents."""

import sys
from pathlib import Path


class Entry:
    __slots__ = ("parent", "symbol", "uses")

    def __init__(self, parent: int, symbol: int) -> None:
        self.parent, self.symbol, self.uses = parent, symbol, 0


def main(data: bytes) -> None:
    entries = [Entry(-1, 0)]
    for i, b in enumerate(data):
        entries.append(Entry(i * 7 // 16, b))
    phrases, sums = [0] * 64, [0] * 64
    for i in range(len(entries)):
        length = total = 0
        at = i
        while at >= 0:
            entry = entries[at]
            total += entry.symbol
            entry.uses += 1
            length += 1
            at = entry.parent
        phrases[length] += 1
        sums[length] += total
    print(entries[1].uses, phrases[14], sums[14])


main(Path(sys.argv[1]).read_bytes())
