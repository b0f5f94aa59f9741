import math
import threading

import numpy as np
import pytest
from test_pilot import CAR, drive, two_lanes

import hairpin
from hairpin import Goal, Light, Map, Obstacle, Pilot, Road, State


def cruising(**options):
    state = State(x=10, y=-1.75, speed=12)
    options = {"planner": "lane-change", "vehicle": CAR, "speed": 12} | options
    return Pilot(two_lanes(), start=state, **options), state


def test_speed_settings_map_and_mission_change_on_the_way():
    pilot, state = cruising()
    pilot.set_speed(8)
    assert drive(pilot.step, state, 6)[-1, 3] == pytest.approx(8, abs=0.4)
    pilot.set_settings({"drive.accel": 1})
    pilot.set_map(Map(road=Road([(0, 0), (900, 0)], left_width=3.5, right_width=3.5, lanes=2)))
    pilot.set_mission(goals=[Goal(circle=(400, 1.75, 1))], speed=15)
    _, x, y, speed = drive(pilot.step, state, 26).T
    assert np.hypot(x - 400, y - 1.75).min() < 1 and speed.max() > 14


def test_a_refused_change_says_why():
    pilot, state = cruising()
    with pytest.raises(hairpin.ArgumentError, match=r"pilot\.max_obstacles"):
        pilot.set_settings({"pilot.max_obstacles": 3})
    with pytest.raises(hairpin.NoRouteError):
        pilot.set_mission(goals=[Goal(circle=(50, 80, 1))])
    with pytest.raises(hairpin.ArgumentError, match="no light 0"):
        pilot.set_light(0, "red")
    with pytest.raises(TypeError, match=r"hairpin\.Map"):
        pilot.set_map("map.xml")
    assert drive(pilot.step, state, 2)[-1, 3] == pytest.approx(12, abs=0.1)
    lit = Pilot(Map(lights=[Light([])]), start=State(), path=[(0, 0), (9, 0)])
    lit.set_light(0, "red")
    with pytest.raises(hairpin.ArgumentError, match="purple"):
        lit.set_light(0, "purple")


def test_a_mission_at_speed_0_waits_and_wrong_types_are_named():
    pilot, state = cruising(planner="auto")
    with pytest.raises(TypeError, match=r"hairpin\.Grid, not ndarray"):
        pilot.update_grid(np.zeros((3, 3)))
    with pytest.raises(TypeError, match=r"hairpin\.Goal"):
        pilot.set_mission(goals=[(200, 1.75)])
    pilot.set_mission(goals=[Goal(circle=(200, -1.75, 2))], speed=0)
    assert drive(pilot.step, state, 13)[-1, 3] < 0.05
    assert pilot.status.reason == "the cruising speed is 0"


def test_a_late_state_is_predicted_forward_and_engagement_shows():
    pilot, state = cruising()
    pilot.engage(False)
    pilot.step(state, now=0.25)
    assert pilot.trajectory["x"][0] == pytest.approx(13)
    assert pilot.status.disengaged


@pytest.mark.parametrize("column", range(7))
def test_bad_obstacles_raise_or_brake_as_in_c(column):
    row = np.array([[7, 60, 1.75, 0, 5, 4.5, 1.8]])
    row[0, column] = math.nan
    pilot, state = cruising()
    with pytest.raises(hairpin.ArgumentError):
        pilot.step(state, row)
    pilot, state = cruising(on_bad_data="brake")
    drive(lambda state: pilot.step(state, row), state, 1)
    assert state.speed < 9 and pilot.status.fault == "bad_obstacle"
    assert column == 0 or "obstacle 7" in pilot.status.reason
    assert pilot.step(None).accel < -1 and pilot.status.fault == "bad_state"


def test_an_unlikely_cut_in_is_not_taken_as_certain():
    def speed_beside(probability):
        pilot, state = cruising(planner="reference")
        times = np.arange(0, 5, 0.5)
        stays = np.array([[t, 25 + 4 * t, 1.75, 0, 4] for t in times])
        cuts_in = np.array([[t, 25 + 4 * t, max(1.75 - 3 * t, -1.75), 0, 4] for t in times])
        hypotheses = {1: [(1 - probability, stays), (probability, cuts_in)]}
        pilot.step(state, [Obstacle(1, 25, 1.75, 0, 4, 4.5, 1.8)], hypotheses=hypotheses)
        return pilot.status.fault

    assert (speed_beside(0.03), speed_beside(0.5)) == ("none", "collision")


def test_control_does_not_wait_for_the_planning_thread():
    pilot, state = cruising(two_threads=True)
    pilot.plan(state)
    with pilot._lock:
        thread = threading.Thread(target=pilot.control, args=(state,))
        thread.start()
        thread.join(10)
        assert not thread.is_alive()
    assert pilot.status.source == "planner"


def test_an_unknown_attribute_cannot_be_set(overtake):
    pilot, state = cruising()
    scenario = hairpin.Scenario(overtake)
    for thing in (pilot, state, pilot.status, CAR, hairpin.Tracker(), scenario, scenario.map):
        with pytest.raises(AttributeError):
            thing.sped = 5
    with pytest.raises(AttributeError):
        State(sped=5)

    class Mine(Pilot):
        pass

    Mine(start=State(), path=[(0, 0), (9, 0)]).note = "a subclass is the user's own"


@pytest.mark.parametrize("sensor", ["points", "grid"])
def test_it_goes_round_what_only_a_sensor_shows(sensor):
    state = State(speed=4)
    pilot = Pilot(start=state, goals=[Goal(circle=(50, 0, 1))], vehicle=CAR)
    if sensor == "points":
        pilot.update_points([(25, y) for y in np.linspace(-3, 3, 100)] + [(math.inf, math.nan)])
    else:
        pilot.update_grid(hairpin.Grid(np.ones((12, 2)), 0.5, origin=(24.5, -3)))
    _, x, y, _ = drive(pilot.step, state, 20).T
    assert np.hypot(x[-1] - 50, y[-1]) < 1 and abs(y[abs(x - 25) < 0.5]).min() > 3.8


def test_its_log_replays_and_a_cut_one_replays_up_to_the_cut(tmp_path):
    log = tmp_path / "drive.hplog"
    pilot, state = cruising(log=log)
    drive(pilot.step, state, 1)
    pilot.set_speed(5)
    drive(pilot.step, state, 1)
    assert "all 95 commands are as logged" in hairpin.drive(log).summary["reason"]
    del pilot
    run = hairpin.drive(log)
    assert "all 100 commands are as logged" in run.summary["reason"]
    assert run.trajectory["t"][-1] == pytest.approx(1.98)
    assert "differ" in hairpin.drive(log, tracker="pure-pursuit").summary["reason"]
    log.write_bytes(log.read_bytes()[:-700])
    assert "cut short" in hairpin.drive(log).summary["reason"]
    with pytest.raises(hairpin.OutputError):
        cruising(log=tmp_path / "no" / "folder")
