"""Counts the test cases in the logs of .ci/run. Usage: tally.py FOLDER CHECKS_SKIPPED"""

import re
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path


def total(pattern: str, text: str) -> int:
    return sum(map(int, re.findall(pattern, text, re.MULTILINE)))


def cmocka(text: str) -> Counter[str]:
    """From CTest's log. A program that is not cmocka's, such as an example, is one case."""
    counts: Counter[str] = Counter()
    for program in re.split(r"^\d+/\d+ Testing: ", text, flags=re.MULTILINE)[1:]:
        passed = "\nTest Passed." in program
        failures = total(r"^\[  FAILED  \] (?:\w+: )?(\d+) test", program)
        cases = len(re.findall(r"^\[       OK \]", program, re.MULTILINE))
        counts["passed"] += cases if "[ RUN      ]" in program else passed
        counts["failed"] += max(failures, not passed)
        counts["skipped"] += total(r"^\[  SKIPPED \] (?:\w+: )?(\d+) test", program)
    return counts


def pytest(text: str) -> Counter[str]:
    closing = "".join(re.findall(r"^\d+ \w+.* in [\d.]+s.*$", text, re.MULTILINE)[-1:])
    return Counter(
        passed=total(r"(\d+) passed", closing),
        failed=total(r"(\d+) (?:failed|error)", closing),
        skipped=total(r"(\d+) skipped", closing),
    )


def unittest(text: str) -> Counter[str]:
    closing = "".join(re.findall(r"^(?:OK|FAILED) \(.*\)$", text, re.MULTILINE))
    failed, skipped = total(r"(?:failures|errors)=(\d+)", closing), total(r"ped=(\d+)", closing)
    passed = max(total(r"^Ran (\d+) tests? in", text) - failed - skipped, 0)
    return Counter(passed=passed, failed=failed, skipped=skipped)


# The check, the log that has its cases, and how to read that.
SUITES: dict[str, tuple[str, Callable[[str], Counter[str]]]] = {
    "c_tests": ("cmocka", cmocka),
    "make_test-python": ("make_test-python", pytest),
    "make_test-ros": ("make_test-ros", pytest),
    "make_check-report": ("make_check-report", unittest),
}


def main() -> None:
    folder, counts = Path(sys.argv[1]), Counter(skipped=int(sys.argv[2]))
    failed_checks = {path.stem for path in folder.glob("*.failed")}
    for check, (name, read) in SUITES.items():
        log = folder / name
        found = read(log.read_text(errors="replace") if log.exists() else "")
        found["failed"] = max(found["failed"], check in failed_checks or not found["passed"])
        print(f"{check}: {sum(found.values())} cases")
        counts.update(found)
    counts["failed"] += len(failed_checks - SUITES.keys())
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"{counts['passed']} passed, {counts['failed']} failed{skipped}")
    sys.exit(counts["failed"] > 0)


if __name__ == "__main__":
    main()
