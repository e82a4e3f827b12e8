"""Records sorted by sort.Slice and slices.SortFunc. Python sorts by a key, in C."""

import sys
from pathlib import Path


def main(data: bytes) -> None:
    words = [(text, i) for i, text in enumerate(data.split(b" "))]
    for _ in range(3):
        words.sort(key=lambda w: (w[0], w[1]))
        print(words[1000][1])
        words.sort(key=lambda w: (len(w[0]), w[1]))
        print(words[1000][1])


main(Path(sys.argv[1]).read_bytes())
