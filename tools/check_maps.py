"""Compares Hairpin's OpenDRIVE maps with carla's, and its Lanelet2 maps with lanelet2's.

With --trips N, it also drives N seeded trips between points that those packages connect.
"""

import argparse
import itertools
import math
import random
import sys
import time
import xml.etree.ElementTree as ET
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import carla
import lanelet2
import numpy as np
from numpy.typing import NDArray

import hairpin

Points = NDArray[np.float64]
Pose = tuple[float, float, float]

TOLERANCE = 0.02  # m
STEP = 1.0  # between the points that are compared, m


@dataclass
class Network:
    """The lanes for cars. A key names a lane section's lane, or a lanelet in one direction."""

    centers: dict[Hashable, Points] = field(default_factory=dict)  # in driving order
    widths: dict[Hashable, Points] = field(default_factory=dict)
    successors: dict[Hashable, set[Hashable]] = field(default_factory=lambda: defaultdict(set))
    computed_centers: set[Hashable] = field(default_factory=set)  # where the file draws none
    excuses: dict[Hashable, str] = field(default_factory=dict)  # for successors that differ
    origin: tuple[float, float] | None = None
    seconds: float = 0


def carla_network(path: Path) -> Network:
    text = path.read_text()
    started = time.process_time()
    road_map = carla.Map(path.stem, text)
    network = Network(seconds=time.process_time() - started)

    def key(point: Any) -> str:
        return f"{point.road_id}:{point.section_id}:{point.lane_id}"

    ends: dict[str, tuple[Any, float]] = {}
    for road in ET.fromstring(text).iter("road"):
        sections = road.findall("lanes/laneSection")
        starts = [float(section.attrib["s"]) for section in sections] + [
            float(road.attrib["length"])
        ]
        for section, (start, end) in zip(sections, itertools.pairwise(starts), strict=True):
            inset = min(0.002, (end - start) / 4)
            places = np.linspace(start + inset, end - inset, int((end - start) / STEP) + 2)
            for lane in section.iter("lane"):
                number = int(lane.attrib["id"])
                if number == 0 or lane.get("type") != "driving" or end - start < 0.001:
                    continue
                forwards = (number < 0) != (road.get("rule") == "LHT")
                points = [
                    road_map.get_waypoint_xodr(int(road.attrib["id"]), number, s)
                    for s in (places if forwards else places[::-1])
                ]
                points = [point for point in points if math.isfinite(point.transform.location.x)]
                if not any(point.lane_width > 0.01 for point in points):
                    continue
                name = key(points[0])
                places_xy = [point.transform.location for point in points]
                network.centers[name] = np.array([(at.x, -at.y) for at in places_xy])
                network.widths[name] = np.array([point.lane_width for point in points])
                ends[name] = points[-1], inset
    for name, (end, inset) in ends.items():
        # The least step past the end that is not lost in carla's rounding, or in an empty section.
        steps = ({key(point) for point in end.next(inset + beyond)} for beyond in (0.0005, 0.005))
        network.successors[name] = {*next((step for step in steps if step & ends.keys()), ())}
    root = ET.fromstring(text)
    roads = {road.attrib["id"]: road for road in root.iter("road")}
    for name in ends:
        links = roads[name.split(":")[0]].iterfind("link/*[@elementType='junction']")
        if any(link.get("elementId") in roads for link in links):
            network.excuses[name] = "carla takes a junction for the road with the same id"
    return network


def lanelet2_network(path: Path) -> Network:
    nodes = ET.parse(path).getroot().findall("node")
    tags = {int(n.attrib["id"]): {t.get("k"): t.get("v") for t in n.iter("tag")} for n in nodes}
    is_local = any("local_x" in tag for tag in tags.values())
    origin = float(nodes[0].get("lat") or 0), float(nodes[0].get("lon") or 0)
    projector = lanelet2.projection.UtmProjector(lanelet2.io.Origin(*origin))
    started = time.process_time()
    road_map, _ = lanelet2.io.loadRobust(str(path), projector)
    network = Network(origin=None if is_local else origin, seconds=time.process_time() - started)
    rules = lanelet2.traffic_rules.create(
        lanelet2.traffic_rules.Locations.Germany, lanelet2.traffic_rules.Participants.Vehicle
    )
    if is_local:
        # As Autoware does: the points move, so each lanelet's bounds are aligned anew.
        for point in road_map.pointLayer:
            point.x, point.y = (float(tags[point.id][name] or 0) for name in ("local_x", "local_y"))
        for lanelet in road_map.laneletLayer:
            lanelet.leftBound, lanelet.rightBound = aligned(lanelet.leftBound, lanelet.rightBound)
    graph = lanelet2.routing.RoutingGraph(road_map, rules)
    for forwards in road_map.laneletLayer:
        for lanelet in filter(rules.canPass, (forwards, forwards.invert())):
            name = str(lanelet.id), lanelet.inverted()
            line = np.array([(point.x, point.y) for point in lanelet.centerline])
            network.centers[name] = resampled(line)
            left = np.array([(point.x, point.y) for point in lanelet.leftBound])
            right = np.array([(point.x, point.y) for point in lanelet.rightBound])
            network.widths[name] = 2 * np.minimum(
                *(distances(network.centers[name], b) for b in (left, right))
            )
            network.successors[name] = {(str(n.id), n.inverted()) for n in graph.following(lanelet)}
            if forwards.centerline.id == 0:
                network.computed_centers.add(name)
    return network


def aligned(left: Any, right: Any) -> tuple[Any, Any]:
    def side(line: Any, other: Any) -> float:
        ends = [other[len(other) // 2]] if len(other) > 2 else list(other)
        middle = lanelet2.core.BasicPoint2d(*np.mean([(p.x, p.y) for p in ends], axis=0))
        return float(
            lanelet2.geometry.toArcCoordinates(lanelet2.geometry.to2D(line), middle).distance
        )

    left = left.invert() if side(left, right) > 0 else left
    return left, right.invert() if side(right, left) < 0 else right


def resampled(line: Points) -> Points:
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    places = np.linspace(0, along[-1], int(along[-1] / STEP) + 2)
    return np.column_stack([np.interp(places, along, line[:, i]) for i in range(2)])


def distances(points: Points, line: Points) -> Points:
    starts, spans = line[:-1], np.diff(line, axis=0)
    least = []
    for chunk in np.array_split(points, len(points) // 500 + 1):
        offsets = chunk[:, None] - starts
        fractions = (offsets * spans).sum(2) / np.maximum((spans**2).sum(1), 1e-18)
        apart = offsets - fractions.clip(0, 1)[..., None] * spans
        least.append(np.hypot(apart[..., 0], apart[..., 1]).min(1))
    return np.concatenate(least)


def own_network(lanelets: tuple[hairpin.Lanelet, ...], is_opendrive: bool) -> Network:
    """An OpenDRIVE lane may be several lanelets, which share a name."""
    network = Network()
    parts = defaultdict(list)

    def key(lanelet: hairpin.Lanelet) -> Hashable:
        return lanelet.name if is_opendrive else (lanelet.name, False)

    for index, lanelet in enumerate(lanelets):
        middle = (np.asarray(lanelet.left, float) + np.asarray(lanelet.right, float)) / 2
        parts[key(lanelet)].append(
            (index, middle if lanelet.center is None else np.asarray(lanelet.center))
        )
    for name, pieces in parts.items():
        inner = {index for index, _ in pieces[1:]}
        backwards = len(pieces) > 1 and not inner & {*lanelets[pieces[0][0]].successors}
        pieces = pieces[::-1] if backwards else pieces
        network.centers[name] = np.concatenate([center for _, center in pieces])
        network.successors[name] = {key(lanelets[i]) for i in lanelets[pieces[-1][0]].successors}
    return network


def differences(theirs: Network, ours: Network) -> Iterator[tuple[str, Hashable, str]]:
    """The kind of each difference, its lane, and a detail."""
    both = theirs.centers.keys() & ours.centers.keys()
    for name, center in theirs.centers.items():
        if isinstance(name, tuple) and name[1]:
            continue  # the way back along a two-way lanelet, which the trips cover
        if name not in ours.centers:
            yield "missing", name, ""
            continue
        error = distances(center[theirs.widths[name] > 0.01], ours.centers[name]).max(initial=0)
        if not error <= TOLERANCE:
            yield (
                "unspecified centre" if name in theirs.computed_centers else "centre",
                name,
                f"{error:.3f} m",
            )
        expected, found = theirs.successors[name] & both, ours.successors[name] & both
        if found == expected | {name} and found != expected:
            yield "carla never leads a lane into itself", name, ""
        elif found != expected:
            yield theirs.excuses.get(name, "successors"), name, f"{found} for {expected}"


def random_trip(network: Network, chance: random.Random) -> tuple[Pose, Pose] | None:
    """Along up to 400 m of successors, between places with room for a car."""
    name = chance.choice(list(network.centers))
    first = chance.randrange(len(network.centers[name]))
    points, widths = [network.centers[name][first:]], [network.widths[name][first:]]
    wanted = chance.uniform(50, 400)
    seen = {name}
    while sum(map(len, points)) * STEP < wanted:
        onward = sorted(network.successors[name] & network.centers.keys() - seen, key=str)
        if not onward:
            break
        seen.add(name := chance.choice(onward))
        points.append(network.centers[name][1:])
        widths.append(network.widths[name][1:])
    line, width = np.concatenate(points), np.concatenate(widths)
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    margin, room = 5, 2.5  # m
    start, end = np.searchsorted(along, (margin, min(wanted, along[-1] - margin)))
    if along[-1] < 30 or width[: end + 1].min() < room:
        return None

    def pose(i: int) -> Pose:
        dx, dy = line[i + 1] - line[i - 1]
        return float(line[i][0]), float(line[i][1]), math.atan2(dy, dx)

    return pose(start), pose(end)


def drive_trips(
    maps: dict[Path, tuple[Network, hairpin.Scenario]], count: int, seed: int, jobs: int
) -> bool:
    chance = random.Random(seed)
    trips: list[tuple[Path, Pose, Pose]] = []
    for path in itertools.cycle(maps):
        if len(trips) == count:
            break
        ends = next(filter(None, (random_trip(maps[path][0], chance) for _ in range(200))), None)
        trips += [(path, *ends)] if ends else []

    def drive(trip: tuple[Path, Pose, Pose]) -> str:
        path, start, goal = trip
        summary = hairpin.drive(maps[path][1], start=start, goal=goal[:2]).summary
        if summary["outcome"] != "goal":
            places = "--start {:.2f},{:.2f},{:.3f} --goal {:.2f},{:.2f}".format(*start, *goal[:2])
            print(f"hairpin drive {path} {places}\n    {summary['outcome']}: {summary['reason']}")
        return str(summary["outcome"])

    with ThreadPoolExecutor(jobs) as pool:
        outcomes = Counter(pool.map(drive, trips))
    print(f"{outcomes['goal']} of {count} trips reached their goal: {dict(outcomes)}")
    return outcomes["goal"] >= 0.99 * count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+", type=Path)
    parser.add_argument("--trips", type=int, default=0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list every difference")
    given = parser.parse_args()
    maps = {}
    total: Counter[str] = Counter()
    for path in given.maps:
        is_opendrive = path.suffix == ".xodr"
        theirs = carla_network(path) if is_opendrive else lanelet2_network(path)
        started = time.process_time()
        scenario = hairpin.Scenario(path, origin=theirs.origin)
        road_map = scenario.map
        seconds = time.process_time() - started
        maps[path] = theirs, scenario
        found = list(differences(theirs, own_network(road_map.lanelets, is_opendrive)))
        kinds = Counter(kind for kind, _, _ in found)
        total += kinds + Counter({"lanes" if is_opendrive else "lanelets": len(theirs.centers)})
        print(
            f"{path.name}: {len(theirs.centers)} lanes, loaded in {seconds:.3f} s against"
            f" {theirs.seconds:.3f} s; {dict(kinds) or 'they agree'}"
        )
        for difference in found if given.verbose else found[:2]:
            print("   ", *difference)
    print(dict(total))
    arrives = not given.trips or drive_trips(maps, given.trips, given.seed, given.jobs)
    # Lanelet2 does not specify the centre of a lanelet that has no centerline. Its library and
    # Hairpin follow the same method, but choose differently where the bounds are very unlike.
    agrees = not total["missing"] + total["successors"] + total["centre"] and (
        total["unspecified centre"] <= 0.005 * total["lanelets"]
    )
    return 0 if arrives and agrees else 1


if __name__ == "__main__":
    sys.exit(main())
