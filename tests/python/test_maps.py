import dataclasses

import numpy as np
import pytest

import hairpin


def straight(x0, x1, y=0, **rules):
    return hairpin.Lanelet([(x0, y + 2), (x1, y + 2)], [(x0, y - 2), (x1, y - 2)], **rules)


def test_a_map_gives_back_the_rules_that_it_was_given():
    given = straight(
        0, 50, left_marking="solid", right_marking="kerb", kind="bus", turn="left", priority="stop",
        users=hairpin.RoadUser.BUS | hairpin.RoadUser.TAXI, two_way=True, roundabout=True,
        yields_to=(1,), heights=(1, 2), center=[(0, 1), (50, 0)], id=7, name="été", lights=(0,),
        stop_line=[(40, 2), (40, -2)], left_neighbor=1, left_is_oncoming=True,
    )  # fmt: skip
    road_map = hairpin.Map(
        lanelets=[given, straight(50, 0, 4)],
        lights=[hairpin.Light([("red", 5)], name="north", turns=("left",))],
        junctions=[hairpin.Junction([1], outline=[(0, 0), (9, 0), (9, 9)])],
        left_hand_traffic=True,
    )
    for field in dataclasses.fields(given):
        assert np.array_equal(getattr(road_map.lanelets[0], field.name), getattr(given, field.name))
    assert road_map.lights[road_map.find_light("north")].phases == (("red", 5),)
    assert road_map.junctions[0].lanelets == (1,)
    assert road_map.left_hand_traffic
    with pytest.raises(hairpin.ArgumentError, match="no light called 'south'"):
        road_map.find_light("south")
    with pytest.raises(hairpin.ArgumentError, match="'double' is not one of"):
        hairpin.Map(lanelets=[straight(0, 9, left_marking="double")])


def test_a_bus_lane_is_routed_over_only_by_a_bus():
    road_map = hairpin.Map(lanelets=[straight(0, 50, successors=[1]), straight(50, 99, kind="bus")])
    trip = {"start": hairpin.State(x=9), "goals": [hairpin.Goal(circle=(90, 0, 2))]}
    hairpin.Pilot(road_map, vehicle=hairpin.Vehicle(road_user=hairpin.RoadUser.BUS), **trip)
    with pytest.raises(hairpin.NoRouteError):
        hairpin.Pilot(road_map, **trip)


@pytest.mark.parametrize(
    ("name", "start", "goal"),
    [("xodr/junction.xodr", (5, -1), (111.5, 40)), ("osm/fork.osm", (5, 0), (45, 0))],
)
def test_a_road_network_is_driven_from_a_start_to_a_goal(root, name, start, goal):
    scenario = hairpin.Scenario(root / "tests/io/seeds" / name)
    assert hairpin.drive(scenario, start=start, goal=goal).outcome == "goal"
    assert scenario.map.lights[0].phases == ()


def test_a_router_follows_lanes():
    road_map = hairpin.Map(lanelets=[straight(0, 50, successors=[1]), straight(50, 99)])
    points = hairpin.Router(road_map).find((9, 0), (80, 0))
    assert points["distance"][-1] == pytest.approx(71)
    with pytest.raises(hairpin.NoRouteError):
        hairpin.Router(road_map).find((80, 0), (9, 0))


def test_a_vehicle_without_a_base_follows_from_its_size():
    assert hairpin.Vehicle(length=12, width=2.55).mass == hairpin.Vehicle("bus").mass
    assert hairpin.Vehicle("sedan", length=5.5).mass == 1370
    assert hairpin.Vehicle("sedan", wheelbase=3).wheelbase == pytest.approx(3)


def test_a_path_is_driven_at_its_own_speeds(tmp_path):
    path = tmp_path / "speeds.csv"
    path.write_text("x,y,speed\n" + "".join(f"{x},0,{8 if x < 80 else 3}\n" for x in range(130)))
    samples = hairpin.drive(path).trajectory
    assert np.interp([35, 87, 110], samples["x"], samples["speed"]) == pytest.approx(
        [7.8, 3, 3], abs=0.5
    )
    assert hairpin.drive(path, speed=5).summary["speed_mps"]["max"] == pytest.approx(5, abs=0.2)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-32"])
def test_a_sweep_finds_the_files_that_drive_finds(tmp_path, encoding):
    (tmp_path / "données").mkdir()
    (tmp_path / "données/line.csv").write_text("x,y\n0,0\n20,0\n")
    scenario = tmp_path / "scenario.yaml"
    scenario.write_text("format_version: 1\npath: données\\line.csv\n", encoding=encoding)
    assert hairpin.drive(scenario).outcome == "goal"
    assert [row["outcome"] for row in hairpin.sweep([scenario])] == ["goal"]


def test_a_path_may_bring_its_own_speeds():
    path, start = [(0, 0), (100, 0), (200, 0)], hairpin.State(x=5, speed=4)
    pilot = hairpin.Pilot(start=start, path=path, path_speeds=[4, 4, 4])
    pilot.step(start, [])
    assert pilot.trajectory["speed"].max() == pytest.approx(4, abs=0.1)
    with pytest.raises(hairpin.ArgumentError, match="one speed for each point"):
        pilot.set_mission(path=path, path_speeds=[4])
