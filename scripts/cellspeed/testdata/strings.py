"""Strings built with a Builder, by concatenation and by Sprintf."""

import sys
from pathlib import Path


def main(data: bytes) -> None:
    for _ in range(3):
        out = []
        word, words = "", 0
        for b in data:
            if 32 < b < 127:
                word += chr(b)
                continue
            out.append(word)
            out.append(":")
            out.append(str(len(word)))
            words += 1
            if words % 4 == 0:
                out.append(f"<{words} {word}>")
            word = ""
        text = "".join(out)
        vowels = 0
        for r in text:
            if r in "aeiou":
                vowels += 1
        print(len(text), vowels)


main(Path(sys.argv[1]).read_bytes())
