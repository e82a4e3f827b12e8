"""The edit distance of two texts, in a table of slices."""

import sys
from pathlib import Path


def main(data: bytes) -> None:
    a, b = data[:1500], data[1500:3000]
    d = [[i] + [0] * len(b) for i in range(len(a) + 1)]
    d[0] = list(range(len(b) + 1))
    for i in range(1, len(a) + 1):
        for j in range(1, len(b) + 1):
            change = d[i - 1][j - 1]
            if a[i - 1] != b[j - 1]:
                change += 1
            d[i][j] = min(change, d[i - 1][j] + 1, d[i][j - 1] + 1)
    print(d[len(a)][len(b)])


main(Path(sys.argv[1]).read_bytes())
