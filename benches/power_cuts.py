"""Kills a controller at random moments, and checks what each next start finds."""

import random
import tempfile
import time

from process import FOLDER, running

ROUNDS = 100
# Of the default interval between saves, so that kills fall before, during and after one.
LIFE_SECONDS = (0.0, 2.2)


def main() -> None:
    chance = random.Random(1)
    ages: list[float] = []
    # When the last process was ready and was killed, and what it had started from.
    born = killed = 0.0
    scan = faults = 0
    with tempfile.TemporaryDirectory() as folder:
        for number in range(ROUNDS + 1):
            with running(FOLDER / "power_cuts.L5K", "--state-dir", folder) as controller:
                ready = time.time()
                found = controller.read("Mismatches", "FoundScan", "FoundClock")
                old_faults = sum(fault["cleared"] for fault in controller.get("/api/faults"))
                if found["Mismatches"] or found["FoundScan"] < scan:
                    raise SystemExit(f"round {number}: {found}, after scan {scan}")
                if old_faults not in (faults, faults + 1):
                    raise SystemExit(f"round {number}: {old_faults} faults, after {faults}")
                if number:
                    # Without its first scan's fault, all of that life counts as lost.
                    is_kept = found["FoundScan"] > scan and old_faults > faults
                    ages.append(killed - (found["FoundClock"] / 1e6 if is_kept else born))
                born, scan, faults = ready, found["FoundScan"], old_faults
                time.sleep(chance.uniform(*LIFE_SECONDS))
                killed = time.time()
    print(f"{ROUNDS} kills: each start had the values of one scan, and the log ({faults} faults)")
    print(f"lost at most {max(ages):.3f} s of running")


if __name__ == "__main__":
    main()
