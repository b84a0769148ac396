"""A batch of small networks on one worker and on two, and what the batch adds to each network.

Every time is that of the whole command, from an empty data folder, start-up included.
A machine's speed drifts, so each batch runs twice, in the order 1, 2, 2, 1, and the means count.
"""

import json
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pyarrow.parquet as pq

import hyperamp
from benchmarks.harness import Row, duration, show, timed
from benchmarks.random_networks import random_network

NETWORKS = 200
SPECIES = (20, 30, 40, 50)
ANSWERS = ("dataset", "strongest_maf", "status", "whole_maf", "cores", "minimal_reaction_sets")


class _Trial(NamedTuple):
    outcome: dict
    seconds: float
    cpu_seconds: float
    data_dir: Path


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        inbox = folder / "inbox"
        inbox.mkdir()
        for seed in range(NETWORKS):
            network = random_network(SPECIES[seed % len(SPECIES)], seed)
            hyperamp.write(network, inbox / f"net_{seed}.txt")

        def search() -> dict:
            return _command("search", inbox / "net_1.txt", "--data-dir", folder / "alone")

        def batch(workers: int, turn: int) -> _Trial:
            place, before = folder / f"data_{turn}", _cpu_seconds()
            flags = "--data-dir", place, "--workers", workers, "--settle-time", 0
            outcome, seconds = timed(lambda: _command("batch", inbox, *flags))
            return _Trial(outcome, seconds, _cpu_seconds() - before, place)

        search()  # compiles the kernels, and makes this search's MLflow store
        _, alone = timed(search)

        trials = [batch(workers, turn) for turn, workers in enumerate((1, 2, 2, 1))]
        ones, twos = trials[::3], trials[1:3]
        slow, fast = (mean(trial.seconds for trial in pair) for pair in (ones, twos))
        work = f"{NETWORKS} networks of {min(SPECIES)} to {max(SPECIES)} species"
        note = f"{ones[0].outcome['analysed']} analysed; {_times(ones)}"
        yield Row(f"batch of {work}, 1 worker", slow, note=note)

        agree = all(_answers(trial.outcome) == _answers(trials[0].outcome) for trial in trials)
        yield Row(
            "the same batch, 2 workers",
            fast,
            f"1 worker: {duration(slow)}, {slow / fast:.2f}x",
            note=f"{'the same answers' if agree else 'DIFFERENT ANSWERS'}; {_times(twos)}",
        )

        steps = mean(_step_seconds(trial.data_dir) for trial in ones)
        yield Row(
            "one network in that batch, 1 worker",
            slow / NETWORKS,
            f"`hyperamp search`: {duration(alone)}, {alone * NETWORKS / slow:.1f}x",
            note=f"its own steps take {duration(steps / NETWORKS)} of that",
        )

        again = batch(2, turn=1)
        run = "an MLflow run" if again.outcome["run_id"] else "no MLflow run"
        note = f"{again.outcome['unchanged']} unchanged, {run}"
        yield Row("the batch again", again.seconds, note=note)


def _times(trials: list[_Trial]) -> str:
    each = " and ".join(duration(trial.seconds) for trial in trials)
    return f"{each}, with {duration(mean(trial.cpu_seconds for trial in trials))} of CPU time"


def _step_seconds(data_dir: Path) -> float:
    tables = data_dir.glob("07_model_output/net_*/steps.parquet")
    return sum(sum(pq.read_table(table)["seconds"].to_pylist()) for table in tables)


def _command(*arguments: object) -> dict:
    command = [sys.executable, "-m", "hyperamp", *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def _answers(outcome: dict) -> list[list]:
    return [[row[column] for column in ANSWERS] for row in outcome["datasets"]]


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    show(measure())
