#!/usr/bin/env python3
"""Measures a cluster of real processes on loopback.

bench/cluster.py BINARY scaling [INPUT]   a local run against one worker and two
bench/cluster.py BINARY crowd             the units a second that 1,000 workers get accepted
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PATIENCE = 600


def ask(*command: str) -> Any:
    done = subprocess.run([*command, "--json", "-q"], stdout=subprocess.PIPE, check=True, timeout=PATIENCE)
    return json.loads(done.stdout)


@dataclass
class Cluster:
    binary: str
    access: str

    def ask(self, *arguments: str) -> Any:
        return ask(self.binary, *arguments, "--access", self.access)


@contextmanager
def cluster(binary: str, workers: int, *options: str) -> Iterator[Cluster]:
    """A coordinator and one-thread workers, all connected. `{}` in an option is a scratch folder."""
    processes: list[subprocess.Popen[bytes]] = []

    def start(*arguments: str) -> None:
        processes.append(subprocess.Popen([binary, *arguments, "-q", "--timeout", str(PATIENCE)]))

    with tempfile.TemporaryDirectory() as folder:
        try:
            running = Cluster(binary, f"{folder}/access.json")
            start(
                "coordinator",
                "--listen",
                "127.0.0.1:0",
                "--state",
                folder,
                *(o.format(folder) for o in options),
            )
            while not Path(running.access).exists() and processes[0].poll() is None:
                time.sleep(0.01)
            for _ in range(workers):
                start("worker", "--threads", "1", "--access", running.access)
            while len(running.ask("jobs", "status")["workers"]) < workers:
                time.sleep(0.05)
            yield running
        finally:
            for group in (processes[1:], processes[:1]):
                for process in group:
                    process.terminate()
                for process in group:
                    process.wait()


def scaling(binary: str, source: str, repeats: int) -> None:
    """The runs take turns, so that a slow minute of the machine hurts all of them alike."""
    store = ("--store", "{}/store")
    ways: dict[str, tuple[int, tuple[str, ...]]] = {
        "local, 1 thread": (0, ("--threads", "1")),
        "local, 2 threads": (0, ("--threads", "2")),
        "1 worker": (1, ()),
        "2 workers": (2, ()),
        "1 worker, --store": (1, store),
        "2 workers, --store": (2, store),
    }
    seconds: dict[str, list[float]] = {name: [] for name in ways}
    notes, counts = dict.fromkeys(ways, ""), set()
    for _ in range(repeats):
        for name, (workers, options) in ways.items():
            if workers == 0:
                answer = ask(binary, "count", source, *options)
            else:
                with cluster(binary, workers, *options) as running:
                    answer = running.ask("count", source)
                    job = running.ask("jobs", "show", "1")
                written, read = (job[field] / job["states"] for field in ("bytes_written", "bytes_read"))
                shares = " + ".join(f"{share['states']:,}" for share in job["shares"])
                notes[name] = f"= {shares}; a state: {written:.1f} bytes written, {read:.1f} read"
            seconds[name].append(answer["seconds"])
            print(f"{name}: {answer['seconds']:.2f} s", file=sys.stderr)
            counts.add(answer["count"])
            notes[name] = f"{answer['states']:,} states {notes[name] if workers else ''}"
    if len(counts) != 1:
        sys.exit(f"the counts differ: {counts}")
    median = {name: statistics.median(times) for name, times in seconds.items()}
    for name in ways:
        print(f"{name:20}{median[name]:7.2f} s  {notes[name]}")
    for route in ("", ", --store"):
        two = median["2 workers" + route]
        print(
            f"2 workers{route}: {two / median['local, 2 threads']:.2f} times as long as 2 local threads,"
            f" {median['1 worker' + route] / two:.2f} times as fast as 1 worker"
        )


def crowd(binary: str, workers: int, seconds: float) -> None:
    """Units of one state each. The coordinator's status shows only what its ledger has committed."""
    with cluster(binary, workers, "--unit-states", "1") as running:
        # This complex is not shellable, and the search for a shelling outlasts the benchmark.
        running.ask("decide", "cb:5,5,5,5", "--detach")
        # A worker's first unit also fetches the plan and builds the search, so those are left out.
        deadline = time.monotonic() + PATIENCE / 4
        while time.monotonic() < deadline and any(
            worker["units_done"] < 2 for worker in running.ask("jobs", "status")["workers"]
        ):
            time.sleep(1)
        started, before = time.monotonic(), running.ask("jobs", "status")
        time.sleep(seconds)
        after = running.ask("jobs", "status")
        units = after["totals"]["units_accepted"] - before["totals"]["units_accepted"]
        rate = units / (time.monotonic() - started)
        running.ask("jobs", "cancel", "1")
    busy = sum(worker["units_done"] > 0 for worker in after["workers"])
    dropped = after["totals"]["workers_dropped"]
    print(f"{len(after['workers'])} workers, {busy} with units done, {dropped} dropped")
    print(f"{rate:,.0f} units a second")
    if dropped:
        sys.exit("a healthy worker was dropped")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary")
    benchmarks = parser.add_subparsers(dest="benchmark", required=True)
    ratios = benchmarks.add_parser("scaling")
    ratios.add_argument("input", nargs="?", default="cb:7,4,3")
    ratios.add_argument("--repeats", type=int, default=3)
    many = benchmarks.add_parser("crowd")
    many.add_argument("--workers", type=int, default=1000)
    many.add_argument("--seconds", type=float, default=20)
    arguments = parser.parse_args()
    if arguments.benchmark == "scaling":
        scaling(arguments.binary, arguments.input, arguments.repeats)
    else:
        crowd(arguments.binary, arguments.workers, arguments.seconds)


if __name__ == "__main__":
    main()
