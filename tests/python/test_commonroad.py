import numpy as np
import pytest
from commonroad.common.file_reader import CommonRoadFileReader

import hairpin


@pytest.fixture
def objects(overtake):
    return CommonRoadFileReader(str(overtake)).open()


def test_objects_drive_as_their_file_does(objects, overtake, capsys):
    expected = hairpin.drive(overtake).trajectory
    scenario, problems = objects
    for given in objects, (scenario, problems.planning_problem_dict[5]):
        assert hairpin.drive(given).trajectory.tobytes() == expected.tobytes()
    assert capsys.readouterr().out == ""


def test_changes_to_the_object_count(objects):
    scenario, _ = objects
    scenario.remove_obstacle(scenario.obstacle_by_id(3))
    table = hairpin.sweep(objects)
    assert list(table["outcome"]) == ["goal"] and table["lane_changes"][0] == 0


def test_a_scenario_alone_needs_a_start_and_a_goal(objects):
    with pytest.raises(hairpin.InputError, match="no task"):
        hairpin.drive(objects[0])
    driven = hairpin.drive(objects[0], start=(10, 1.75, 0), goal=(30, 1.75))
    assert driven.outcome == "goal" and set(np.unique(driven.traffic["id"])) == {3, 4}


def test_other_objects_are_refused():
    with pytest.raises(TypeError, match="not float"):
        hairpin.drive(3.5)
