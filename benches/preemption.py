"""How often a 2 ms task runs during scans of 100 ms, as a ratio to a C loop that only sleeps."""

import tempfile
import time
from pathlib import Path
from typing import Any

from process import FOLDER, Controller, compile_c, json_of, running

SLOW_SCAN_US = 100_000
SECONDS = 20


def tasks(controller: Controller) -> dict[str, Any]:
    return {task["name"]: task for task in controller.get("/api/status")["tasks"]}


def slow_down(controller: Controller) -> None:
    time.sleep(1)
    factor = SLOW_SCAN_US / tasks(controller)["Slow"]["scan_time_us"]["p50"]
    controller.write(f"Turns={round(controller.read('Turns')['Turns'] * factor)}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, running(FOLDER / "preemption.L5K") as controller:
        jitter = compile_c(FOLDER / "jitter.c", Path(folder))
        slow_down(controller)
        before, start = tasks(controller), time.monotonic()
        floor = json_of(jitter, "2000", str(SECONDS))
        after, elapsed = tasks(controller), time.monotonic() - start
    slow, fast = (after[name]["scans"] - before[name]["scans"] for name in ("Slow", "Fast"))
    runs, late = round(fast * SECONDS / elapsed), after["Fast"]["lateness_us"]
    print(f"continuous task: {1000 * elapsed / slow:.0f} ms for each scan")
    print(f"2 ms task: {runs} runs, late by {late['p50']:.0f} us (p50), {late['p99']:.0f} us (p99)")
    print(f"C: {floor['wakeups']} runs, late by {floor['p50_us']} us, {floor['p99_us']} us")
    print(f"ratio: {runs / floor['wakeups']:.3f}")


if __name__ == "__main__":
    main()
