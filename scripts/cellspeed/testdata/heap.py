"""Huffman's merges on container/heap. Python's heapq is in C."""

import heapq
import sys
from pathlib import Path


def main(data: bytes) -> None:
    queue: list[tuple[int, int]] = []
    for i, b in enumerate(data[: len(data) // 4]):
        heapq.heappush(queue, (b + i % 1000, i))
    cost, number = 0, len(data)
    while len(queue) > 1:
        first, second = heapq.heappop(queue), heapq.heappop(queue)
        cost += first[0] + second[0]
        heapq.heappush(queue, (first[0] + second[0], number))
        number += 1
    print(cost)


main(Path(sys.argv[1]).read_bytes())
