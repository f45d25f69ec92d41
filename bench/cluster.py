#!/usr/bin/env python3
"""Measures a cluster of real processes on loopback.

bench/cluster.py BINARY scaling [INPUT]   a local run against one worker and two
bench/cluster.py BINARY uneven [INPUT]    one good worker, alone and beside a slow or a small one
bench/cluster.py BINARY crowd             the units a second that 1,000 workers get accepted
"""

import argparse
import json
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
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
    processes: list[subprocess.Popen[bytes]]

    def start(self, *arguments: str) -> subprocess.Popen[bytes]:
        self.processes.append(subprocess.Popen([self.binary, *arguments, "-q", "--timeout", str(PATIENCE)]))
        return self.processes[-1]

    def add_workers(self, number: int, *options: str) -> None:
        """Returns when they have all connected."""
        for _ in range(number):
            self.start("worker", "--threads", "1", "--access", self.access, *options)
        while len(self.ask("jobs", "status")["workers"]) < len(self.processes) - 1:
            time.sleep(0.05 + number / 1000)

    def ask(self, *arguments: str) -> Any:
        # A crowd that is starting on the same cores can starve the coordinator for longer than the default.
        return ask(self.binary, *arguments, "--access", self.access, "--connect-timeout", "60")


@contextmanager
def cluster(binary: str, workers: int, *options: str) -> Iterator[Cluster]:
    """A coordinator and one-thread workers, all connected."""
    processes: list[subprocess.Popen[bytes]] = []
    with tempfile.TemporaryDirectory() as folder:
        try:
            running = Cluster(binary, f"{folder}/access.json", processes)
            coordinator = running.start("coordinator", "--listen", "127.0.0.1:0", "--state", folder, *options)
            while not Path(running.access).exists() and coordinator.poll() is None:
                time.sleep(0.01)
            running.add_workers(workers)
            yield running
        finally:
            for group in (processes[1:], processes[:1]):
                for process in group:
                    process.terminate()
                for process in group:
                    process.wait()


@contextmanager
def throttled(process: subprocess.Popen[bytes]) -> Iterator[None]:
    """Lets the process run for 10 ms in every 100."""
    done = threading.Event()

    def throttle() -> None:
        while not done.wait(0.01):
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.09)
            process.send_signal(signal.SIGCONT)

    thread = threading.Thread(target=throttle)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def count_on(running: Cluster, source: str) -> Any:
    answer, job = running.ask("count", source), running.ask("jobs", "show", "1")
    shares = " + ".join(f"{share['states']:,}" for share in job["shares"])
    between = job["bytes_between_workers"] / job["states"]
    return answer | {"note": f"= {shares}; {between:.1f} bytes a state between workers"}


def compare(ways: dict[str, Callable[[], Any]], repeats: int) -> None:
    """The runs take turns, so that a slow minute of the machine hurts all of them alike."""
    rounds = [[way() for way in ways.values()] for _ in range(repeats)]
    if len({answer["count"] for answers in rounds for answer in answers}) != 1:
        sys.exit("the counts differ")
    first = statistics.median(answers[0]["seconds"] for answers in rounds)
    for name, answers in zip(ways, zip(*rounds, strict=True), strict=True):
        seconds, last = statistics.median(answer["seconds"] for answer in answers), answers[-1]
        print(
            f"{name:26}{seconds:7.2f} s {seconds / first:5.2f}x {last['states']:,} states",
            last.get("note", ""),
        )


def scaling(binary: str, source: str, repeats: int) -> None:
    def on(workers: int) -> Any:
        with cluster(binary, workers) as running:
            return count_on(running, source)

    ways = {
        "local, 1 thread": lambda: ask(binary, "count", source, "--threads", "1"),
        "local, 2 threads": lambda: ask(binary, "count", source, "--threads", "2"),
        "1 worker": lambda: on(1),
        "2 workers": lambda: on(2),
    }
    compare(ways, repeats)


def uneven(binary: str, source: str, repeats: int) -> None:
    def beside(others: int, *options: str, is_slow: bool = False) -> Any:
        with cluster(binary, 1) as running:
            running.add_workers(others, *options)
            with throttled(running.processes[-1]) if is_slow else nullcontext():
                return count_on(running, source)

    ways = {
        "a good worker": lambda: beside(0),
        "and one at 10%": lambda: beside(1, is_slow=True),
        "and one with --memory 2M": lambda: beside(1, "--memory", "2M"),
    }
    compare(ways, repeats)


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
    comparisons = {"scaling": scaling, "uneven": uneven}
    for name in comparisons:
        ratios = benchmarks.add_parser(name)
        ratios.add_argument("input", nargs="?", default="cb:7,4,3")
        ratios.add_argument("--repeats", type=int, default=3)
    many = benchmarks.add_parser("crowd")
    many.add_argument("--workers", type=int, default=1000)
    many.add_argument("--seconds", type=float, default=20)
    arguments = parser.parse_args()
    if arguments.benchmark in comparisons:
        comparisons[arguments.benchmark](arguments.binary, arguments.input, arguments.repeats)
    else:
        crowd(arguments.binary, arguments.workers, arguments.seconds)


if __name__ == "__main__":
    main()
