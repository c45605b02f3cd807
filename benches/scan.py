"""The scan time of 2,000 rungs in both engines, as a ratio to the same logic in C."""

import statistics
import tempfile
from pathlib import Path

import conveyors
from process import BINARY, compile_c, json_of

UNITS = 400
ROUNDS = 9


def profile(project: Path, engine: str, checksum: int) -> tuple[float, float]:
    """Nanoseconds for a scan, and for publishing it. A time counts only with the right result."""
    arguments = ["--scans", "1000", "--read", "Checksum", "--json"]
    result = json_of(BINARY, "profile", project, *arguments, engine=engine)
    if result["values"]["Checksum"] != checksum:
        raise SystemExit(f"{engine}: {result['values']}, and C has {checksum}")
    return result["scan_ns"]["mean"], result["publish_ns"]["mean"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project, source = conveyors.write(UNITS, Path(folder))
        twin = compile_c(source, Path(folder))
        checksum = json_of(twin)["checksum"]
        rounds = [
            (json_of(twin)["ns_per_scan"], *profile(project, "native", checksum))
            for _ in range(ROUNDS)
        ]
        interpreted, _ = profile(project, "interpreter", checksum)
    c, native, publishing = map(statistics.median, zip(*rounds, strict=True))
    print(f"checksum {checksum} in C and in both engines")
    for name, time in [("C", c), ("native", native), ("interpreter", interpreted)]:
        print(f"{name:12}{time / 1000:9.1f} us {time / c:8.2f} x C")
    print(f"{'publishing':12}{publishing / 1000:9.1f} us")


if __name__ == "__main__":
    main()
