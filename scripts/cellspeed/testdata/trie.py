"""LZW on a trie of pointers, with a map of children in each node."""

import sys
from pathlib import Path


class Node:
    def __init__(self, code: int) -> None:
        self.code = code
        self.children: dict[int, Node] = {}


def encode(data: bytes) -> list[int]:
    root = Node(0)
    for b in range(256):
        root.children[b] = Node(b)
    codes = []
    following, at = 256, root
    for b in data:
        child = at.children.get(b)
        if child is not None:
            at = child
            continue
        codes.append(at.code)
        if following < 1 << 14:
            at.children[b] = Node(following)
            following += 1
        at = root.children[b]
    codes.append(at.code)
    return codes


def main(data: bytes) -> None:
    for _ in range(10):
        print(len(encode(data)))


main(Path(sys.argv[1]).read_bytes())
