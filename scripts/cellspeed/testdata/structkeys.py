"""LZW on a map whose keys are structs."""

import sys
from pathlib import Path


def encode(data: bytes) -> list[int]:
    table: dict[tuple[int, int], int] = {}
    codes = []
    prefix = data[0]
    for b in data[1:]:
        code = table.get((prefix, b))
        if code is not None:
            prefix = code
            continue
        codes.append(prefix)
        if len(table) < 1 << 14:
            table[prefix, b] = 256 + len(table)
        prefix = b
    codes.append(prefix)
    return codes


def main(data: bytes) -> None:
    for _ in range(8):
        print(len(encode(data)))


main(Path(sys.argv[1]).read_bytes())
