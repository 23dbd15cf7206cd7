"""What every peer's script shares: inputs come as JSON on standard input, and figures leave on standard output."""

import json
import sys
import time

import numpy as np


def read_inputs():
    return json.load(sys.stdin)


def measure(calls, seconds=2.0, batch=1):
    """Times the calls in turn, after a warm-up. `batch` repeats one that is too short for the clock."""
    calls[0]()
    milliseconds, began = [], time.perf_counter()
    while len(milliseconds) < len(calls) or time.perf_counter() - began < seconds:
        call, repeats = calls[len(milliseconds) % len(calls)], range(batch)
        before = time.perf_counter()
        for _ in repeats:
            call()
        milliseconds.append((time.perf_counter() - before) * 1000 / batch)
    return {"median": np.median(milliseconds), "percentile99": np.percentile(milliseconds, 99)}


def report(timing, results):
    json.dump({**timing, "results": results}, sys.stdout)
