"""A binary search tree, built and walked by recursion."""

import sys
from pathlib import Path


class Tree:
    __slots__ = ("key", "left", "right")

    def __init__(self, key: int) -> None:
        self.key = key
        self.left: Tree | None = None
        self.right: Tree | None = None


def insert(t: Tree | None, key: int) -> Tree:
    if t is None:
        return Tree(key)
    if key < t.key:
        t.left = insert(t.left, key)
    elif key > t.key:
        t.right = insert(t.right, key)
    return t


def height(t: Tree | None) -> int:
    return 0 if t is None else 1 + max(height(t.left), height(t.right))


def main(data: bytes) -> None:
    root = None
    key = 1
    for b in data[: len(data) // 2]:
        key = (key * 1103515245 + b) % 65521
        root = insert(root, key)
    print(height(root))


main(Path(sys.argv[1]).read_bytes())
