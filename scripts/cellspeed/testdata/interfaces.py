"""An expression tree, through an interface and a type switch."""

import sys
from pathlib import Path


class Expr:
    def eval(self, x: int) -> int:
        return x


class Constant(Expr):
    def __init__(self, value: int) -> None:
        self.value = value

    def eval(self, x: int) -> int:
        return self.value


class Sum(Expr):
    def __init__(self, left: Expr, right: Expr) -> None:
        self.left, self.right = left, right

    def eval(self, x: int) -> int:
        return self.left.eval(x) + self.right.eval(x)


class Product(Sum):
    def eval(self, x: int) -> int:
        return self.left.eval(x) * self.right.eval(x) % 1009


def size(e: Expr) -> int:
    return 1 + size(e.left) + size(e.right) if isinstance(e, Sum) else 1


def main(data: bytes) -> None:
    x = Expr()
    e = Sum(Product(x, Sum(x, Constant(3))), Product(Constant(7), x))
    total = 0
    for b in data:
        total += e.eval(b) + size(e)
    print(total)


main(Path(sys.argv[1]).read_bytes())
