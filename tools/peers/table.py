"""The benchmark's table, and the ratios of speed."""

from collections import Counter
from dataclasses import dataclass

from peers.records import Record

FISS_VARIANTS = [
    search + smoother
    for smoother in ("+qp", "")
    for search in ("fop", "fop_plus", "fiss", "fiss_plus")
]


@dataclass
class Row:
    """A planner's runs: each is its summary with its verdict."""

    runs: list[Record]

    def total(self, key: str) -> float:
        return float(sum(run.get(key, 0) for run in self.runs))

    def per_cycle(self, key: str) -> float | None:
        return self.total(key) / self.total("cycles") if self.total(key) else None

    def cycle_ms(self, key: str = "mean") -> float | None:
        """Runs count by their number of cycles, so the mean is that of all cycles."""
        timed = [run for run in self.runs if run.get("cycles")]
        weighted = sum(run["plan_ms"][key] * run["cycles"] for run in timed)
        return weighted / self.total("cycles") if timed else None

    def share(self, count: int) -> str:
        return f"{count} ({count / len(self.runs):.0%})"

    def verdicts(self, *values: str) -> int:
        return sum(run.get("verdict") in values for run in self.runs)

    def collisions(self) -> int:
        """A run that stops at a touch between two time steps leaves none for the checker to see."""
        return sum(run.get("collision") or run["outcome"] == "collision" for run in self.runs)

    def endings(self) -> str:
        counts = Counter(run["outcome"] for run in self.runs if run["outcome"] != "goal")
        return ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.3g}" if value < 100 else f"{value:.0f}"


def cells(name: str, row: Row, judged: bool) -> dict[str, str]:
    verdicts = {
        "Valid": row.share(row.verdicts("valid")),
        "Valid, ignoring feasibility": row.share(row.verdicts("valid", "infeasible")),
        "Collisions": row.share(row.collisions()),
        "Ended short of the goal": row.endings(),
    }
    return {
        "Planner": f"`{name}`",
        **(verdicts if judged else {}),
        "Cycle, ms": number(row.cycle_ms()),
        "p99, ms": number(row.cycle_ms("p99")),
        "Search, ms": number(row.per_cycle("search_ms")),
        "Candidates": number(row.per_cycle("candidates")),
    }


def table(rows: dict[str, Row], judged: bool) -> list[str]:
    body = [cells(name, row, judged) for name, row in rows.items()]
    widths = {head: max(len(head), *(len(line[head]) for line in body)) for head in body[0]}
    lines = [{head: head for head in widths}, {head: "-" * widths[head] for head in widths}, *body]
    return [
        "| " + " | ".join(line[head].ljust(widths[head]) for head in widths) + " |"
        for line in lines
    ]


def ratios(rows: dict[str, Row], lattice_us: float) -> list[str]:
    lines = []
    ours = rows["hairpin"].cycle_ms() if "hairpin" in rows else None
    variants = {name: row for name, row in rows.items() if name in FISS_VARIANTS}
    for part, times in {
        "cycle": {name: row.cycle_ms() for name, row in variants.items()},
        "search alone": {name: row.per_cycle("search_ms") for name, row in variants.items()},
    }.items():
        theirs, name = min(((ms, name) for name, ms in times.items() if ms), default=(0, ""))
        if ours and theirs:
            lines.append(
                f"FISS Planner's fastest {part} ({name}, {theirs:.3f} ms) takes {theirs / ours:.2f} "
                f"times as long as Hairpin's cycle ({ours:.3f} ms). The target is 3."
            )
    if "frenetix" in rows and rows["frenetix"].total("candidates"):
        each = 1e3 * rows["frenetix"].total("search_ms") / rows["frenetix"].total("candidates")
        obstacles = rows["frenetix"].per_cycle("obstacles") or 0
        lines.append(
            f"A Frenetix candidate ({each:.1f} us, among {obstacles:.0f} obstacles on average) "
            f"takes {each / lattice_us:.1f} times as long as one of the lattice "
            f"({lattice_us:.2f} us). The target is 20."
        )
    return lines
