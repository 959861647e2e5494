"""What the studies share: seeded runs with a progress bar, and Markdown tables."""

import argparse
import re
import zlib
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from rich.progress import track

from cotail.parallel import replicate

EVIDENCE = Path(__file__).parents[2] / "docs" / "evidence"
SEED = 20261220


class Runner:
    """``workers`` is a map-like callable. Each cell's seed comes from its name."""

    def __init__(self, runs, workers=map, progress=False):
        self.runs, self._workers, self._progress = runs, workers, progress

    def __call__(self, name, task, share=1):
        """``share`` of the runs, for the costly cells."""

        def tracked(function, streams):
            results = self._workers(function, streams)
            return track(results, name, len(streams), transient=True, disable=not self._progress)

        rng = np.random.default_rng([SEED, zlib.crc32(name.encode())])
        return np.array(replicate(task, round(self.runs * share), rng, tracked))


@contextmanager
def command_line(description, runs, **folders):
    """``folders`` names further arguments, with their help."""
    parser = argparse.ArgumentParser(description=description)
    for name, text in folders.items():
        parser.add_argument(name, type=Path, help=text)
    parser.add_argument("--runs", type=int, default=runs, help="samples in each cell")
    parser.add_argument("--workers", type=int, default=2, help="processes")
    parser.add_argument("--out", type=Path, default=EVIDENCE, help="folder for the page")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        runner = Runner(options.runs, lambda f, xs: pool.map(f, xs, chunksize=10), progress=True)
        yield runner, options


def publish(path, text):
    """Puts a study on a page that it shares with others, in place of its last run. ``text`` has
    its title as the top heading, and goes in one level down."""
    section = re.sub(r"(?m)^#", "##", text).strip() + "\n\n"
    parts = re.split(r"(?m)^(?=## )", path.read_text(encoding="utf-8")) if path.exists() else []
    by_title = {part.partition("\n")[0]: part.strip() + "\n\n" for part in parts}
    by_title[section.partition("\n")[0]] = section
    path.write_text("".join(by_title.values()).strip() + "\n", encoding="utf-8")


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def geometric_mean(values):
    return float(np.exp(np.mean(np.log(values))))
