"""Time lzwlab's kernel and IPython's through jupyter_client, and print milliseconds as JSON.

usage: latency.py ROUNDS CELLS

Each round starts one kernel of each kind and runs the same small cells on it. Every
figure is the median of the rounds.
"""

import json
import subprocess
import sys
import time
from statistics import median

from jupyter_client.manager import KernelManager

# Every cell declares a variable from the last one's, and prints it.
CODE = {
    "lzwlab": ("v1 := 1\nfmt.Println(v1)", "v{n} := v{last} + 1\nfmt.Println(v{n})"),
    "python3": ("v1 = 1\nprint(v1)", "v{n} = v{last} + 1\nprint(v{n})"),
}


def measure(kernel: str, count: int) -> dict[str, float]:
    manager = KernelManager(kernel_name=kernel)
    began = time.perf_counter()
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client()
    client.start_channels()
    try:
        client.wait_for_ready(timeout=60)
        start = time.perf_counter() - began
        first, later = CODE[kernel]
        cells = []
        for n in range(1, count + 1):
            printed: list[str] = []
            began = time.perf_counter()
            client.execute_interactive(
                first if n == 1 else later.format(n=n, last=n - 1),
                output_hook=lambda m, to=printed: to.append(
                    m["content"].get("text", "")
                ),
                timeout=60,
            )
            cells.append(time.perf_counter() - began)
            if "".join(printed) != f"{n}\n":
                raise RuntimeError(f"cell {n} on {kernel} printed {printed}")
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
    return {
        "start": start,
        "first": cells[0],
        "median": median(cells),
        "last": median(cells[-20:]),
    }


def main(rounds: int, cells: int) -> None:
    runs = [{kernel: measure(kernel, cells) for kernel in CODE} for _ in range(rounds)]
    figures = {
        kernel: {
            name: 1000 * median(run[kernel][name] for run in runs)
            for name in runs[0][kernel]
        }
        for kernel in CODE
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
