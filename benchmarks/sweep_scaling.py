"""How a sweep scales: its speed on two cores against one, and its memory as the cases grow.

    python benchmarks/sweep_scaling.py [--cases 200] [--memory-cases 2000]

Each figure is of the whole command, start-up included. Run it on an idle Linux or macOS machine.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

_RSS_UNITS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_megabytes: float  # of the largest process: the command or a worker
    table: bytes


def measure(study: str, intercepts: int, cases: int, jobs: int) -> Measurement:
    """Sweep over lengths that differ by a hair, so that every case is new and about equally hard."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "studies", "sweep", study, "--out", out, "--jobs", str(jobs)]
        command += ["--vary", f"system.length=1000001 um..{1_000_000 + cases} um step 1 um"]
        command += ["--vary", f"system.max_intercepts={intercepts}"]
        with tempfile.TemporaryFile() as log:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if status:
                log.seek(0)
                sys.exit(f"The sweep failed:\n{log.read().decode()}")
        result = Measurement(seconds, usage.ru_maxrss / _RSS_UNITS_PER_MB, (Path(out) / "sweep.csv").read_bytes())
    print(f"| {cases} | {jobs} | {result.seconds:.1f} | {result.peak_megabytes:.0f} |", flush=True)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=200, help="cases of the timed sweeps")
    parser.add_argument("--memory-cases", type=int, default=2000, help="cases of the long sweep; 0 skips it")
    parser.add_argument("--jobs", type=int, default=2, help="workers of the parallel sweeps")
    parser.add_argument("--study", default="kokkolaras")
    parser.add_argument("--intercepts", type=int, default=3)
    options = parser.parse_args()

    print("| Cases | Jobs | Time (s) | Peak memory of the largest process (MB) |\n| --- | --- | --- | --- |")
    serial = measure(options.study, options.intercepts, options.cases, 1)
    parallel = measure(options.study, options.intercepts, options.cases, options.jobs)
    findings = [
        f"Speed-up on {options.jobs} jobs: {serial.seconds / parallel.seconds:.2f}",
        f"Same table: {'yes' if serial.table == parallel.table else 'NO'}",
    ]
    if options.memory_cases:
        long = measure(options.study, options.intercepts, options.memory_cases, options.jobs)
        growth = long.peak_megabytes / parallel.peak_megabytes
        findings.append(f"Memory at {options.memory_cases} cases over that at {options.cases}: {growth:.2f}")
    print("", *findings, sep="\n")


if __name__ == "__main__":
    main()
