"""Audit many awkward inputs: python tests/stress.py [--cases N] [--first SEED]

Each failure is shrunk and printed as a Case, ready for tests/engine/test_regressions.py.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from audit import audit
from cases import case
from tqdm import tqdm


def fault(made):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            audit(made)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return None


def report(seed):
    made = case(seed)
    if not (found := fault(made)):
        return None
    for at in reversed(range(len(made.rows))):
        smaller = replace(made, rows=made.rows[:at] + made.rows[at + 1 :])
        made = smaller if fault(smaller) == found else made
    return f"seed {seed}: {found}\n    {made}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0)
    arguments = parser.parse_args()
    seeds, failures = range(arguments.first, arguments.first + arguments.cases), 0
    audit(case(0))  # compile once, before the workers start
    with ProcessPoolExecutor() as pool:
        for line in tqdm(pool.map(report, seeds, chunksize=50), total=len(seeds), disable=None):
            if line:
                failures += 1
                tqdm.write(line)
    print(f"{len(seeds) - failures} passed, {failures} failed")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
