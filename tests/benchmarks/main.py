"""Run the benchmarks: ``python3 run.py bench [NAME ...] [--record]``."""

import argparse
import importlib
import json
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PACKAGES = (
    "beambook numpy scipy numba matplotlib cvxpy clarabel scs scikit-image pylops pymanopt acoular"
    " pyroomacoustics"
)


def processor():
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor()


def main():
    names = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="run.py bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(names)}")
    parser.add_argument(
        "--record", action="store_true", help="replace these benchmarks' rows on the Speed page"
    )
    args = parser.parse_args()
    if unknown := set(args.names) - set(names):
        parser.error(f"no benchmark {', '.join(unknown)}; there are {', '.join(names)}")
    for name in ("OPENBLAS", "OMP", "MKL", "NUMBA", "RAYON"):
        os.environ[f"{name}_NUM_THREADS"] = "1"  # before NumPy loads

    sys.path.append(str(HERE.parent))  # the tests' cases and oracles
    import numpy as np
    from harness import Bench

    # Once glibc has freed a large block it reuses memory and no longer maps it afresh. That makes
    # the FFT peers over twice as fast, so do it now, whichever benchmark comes first.
    np.ones(4_000_000)

    rows = []
    for name in args.names or names:
        bench = Bench(name)
        importlib.import_module(f"bench_{name}").run(bench)
        rows += bench.rows
    record = {
        "version": 1,
        "machine": f"{processor()}, {os.cpu_count()} cores, {platform.system()}",
        "versions": {"python": platform.python_version()}
        | {p: version(p) for p in PACKAGES.split()},
    }
    file = ROOT / ("figures/speed/record.json" if args.record else "_build/speed.json")
    if args.record and args.names and file.exists():
        old = json.loads(file.read_text())
        if any(old[key] != value for key, value in record.items()):
            raise SystemExit("The record is from another machine or other versions: run them all.")
        rows += [row for row in old["rows"] if row["group"] not in args.names]
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(".part")
    draft.write_text(json.dumps(record | {"rows": rows}, indent=1) + "\n")
    draft.replace(file)
    print(f"Wrote {file.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
