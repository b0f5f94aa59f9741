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
