"""Generic iterators and closures in a chain, and iter.Pull."""

import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path


def mapped(seq: Iterable[int], f: Callable[[int], int]) -> Iterator[int]:
    for a in seq:
        yield f(a)


def filtered(seq: Iterable[int], keep: Callable[[int], bool]) -> Iterator[int]:
    for v in seq:
        if keep(v):
            yield v


def weigh(data: bytes, weight: int) -> int:
    total = 0
    for n in mapped(filtered(data, lambda b: b >= 97), lambda b: b * weight):
        total += n
    return total


def main(data: bytes) -> None:
    for weight in range(6):
        print(weigh(data, weight))
    values, spaces = (b for b in data), 0
    while (value := next(values, None)) is not None:
        if value == 32:
            spaces += 1
    print(spaces)


main(Path(sys.argv[1]).read_bytes())
