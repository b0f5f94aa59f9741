"""What is counted of each trip, and the table of all of them.

`python -m hairpin.sumo.table` adds up the trips.csv of several runs."""

import csv
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._sim import Run

Measures = dict[str, Any]

HARD_BRAKING = 4.0  # m/s²
SAME_BRAKING = 2.0  # spells of hard braking nearer in time than this count as one, s

_EVENTS = {
    "contacts_at_fault": "contact at fault",
    "other_contacts": "contact",
    "forced_brakings": "forced braking",
}
_VIOLATIONS = {"red_lights": "red_light", "stop_signs": "stop_sign", "pavements": "pavement"}
_COUNTS = (*_EVENTS, "hard_brakings", *_VIOLATIONS)
COLUMNS = (
    *("trip", "from_edge", "to_edge", "outcome", "duration_s", "distance_m"),
    *("sumo_outcome", "sumo_duration_s", *_COUNTS, "reason"),
)


def hard_brakings(run: Run) -> list[float]:
    """The time at which each starts."""
    samples = run.trajectory
    times = samples["t"][samples["accel"] * np.sign(samples["speed"]) < -HARD_BRAKING - 1e-6]
    return list(times[np.diff(times, prepend=-np.inf) > SAME_BRAKING])


def measure(run: Run) -> Measures:
    kinds = Counter(event.kind for event in run.events)
    summary = run.summary
    return {
        **{name: summary[name] for name in ("outcome", "reason")},
        **{name: round(summary[name], 2) for name in ("duration_s", "distance_m")},
        **{name: kinds[kind] for name, kind in _EVENTS.items()},
        **{name: summary["violations"][kind] for name, kind in _VIOLATIONS.items()},
        "hard_brakings": len(hard_brakings(run)),
    }


def write_trips(path: Path, trips: Sequence[Measures]) -> None:
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(trips)


def table(trips: Sequence[Mapping[str, Any]]) -> str:
    """Trips that SUMO's own driver does not finish are left out."""
    kept = [trip for trip in trips if trip["sumo_outcome"] == "goal"]
    arrived = [trip for trip in kept if trip["outcome"] == "goal"]

    def total(name: str, among: Sequence[Mapping[str, Any]] = kept) -> float:
        return sum(float(trip.get(name) or 0) for trip in among)

    kilometres = total("distance_m") / 1000
    brakings = total("hard_brakings") + total("forced_brakings")
    sumo_time = total("sumo_duration_s", arrived)
    failures = Counter(trip["outcome"] for trip in kept if trip["outcome"] != "goal")
    left_out = len(trips) - len(kept)
    time_ratio = f"{total('duration_s', arrived) / sumo_time:.3f}" if sumo_time else "-"
    rows = {
        "trips": f"{len(kept)}, {kilometres:.1f} km"
        + (f" ({left_out} more left out: SUMO's driver fails them)" if left_out else ""),
        "arrived": f"{len(arrived)}, {len(arrived) / max(len(kept), 1):.1%}"
        + "".join(f"; {count} {outcome}" for outcome, count in failures.most_common()),
        "collisions at fault": f"{total('contacts_at_fault'):.0f}",
        "other contacts": f"{total('other_contacts'):.0f}",
        **{name.replace("_", " "): f"{total(name):.0f}" for name in _VIOLATIONS},
        "relative travel time": time_ratio,
        f"braking over {HARD_BRAKING:g} m/s²": f"{total('hard_brakings'):.0f} own,"
        f" {total('forced_brakings'):.0f} forced"
        + (f": once in {kilometres / brakings:.1f} km" if brakings else ""),
    }
    return "\n".join(f"{name:<22}{value}" for name, value in rows.items())
