"""LZW as a lecture gives it, with the phrase in a string that grows."""

import sys
from pathlib import Path


def encode(text: str) -> list[int]:
    table = {chr(b): b for b in range(256)}
    codes = []
    phrase = ""
    for symbol in text:
        longer = phrase + symbol
        if longer in table:
            phrase = longer
            continue
        codes.append(table[phrase])
        if len(table) < 1 << 14:
            table[longer] = len(table)
        phrase = symbol
    codes.append(table[phrase])
    return codes


def main(data: bytes) -> None:
    for _ in range(6):
        print(len(encode(data.decode("latin-1"))))


main(Path(sys.argv[1]).read_bytes())
