"""The C structs that stay inside this package. A pointer to an array is a plain address."""

from ctypes import (
    POINTER,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_uint64,
    c_void_p,
)
from typing import Any

from ._struct import mirror
from ._values import State

TRAJECTORY_CAPACITY = 128
MAX_HYPOTHESES = 16


def _reals(names: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), c_double)


# fmt: off
Error = mirror("hp_error", status=c_int, message=c_char * 508)
Point = mirror("hp_point", **_reals("x y"))
Segment = mirror("hp_segment", **{"from": Point, "to": Point})
Shape = mirror("hp_shape", points=c_void_p, count=c_int, center=Point, radius=c_double)

Settings = mirror("hp_settings", reserved=32 * 512 // 8)
Setting = mirror(
    "hp_setting", group=c_char_p, name=c_char_p, type=c_int, unit=c_char_p, choices=c_char_p,
    meaning=c_char_p, **_reals("value min max"), offset=c_size_t)

LightPhase = mirror("hp_light_phase", color=c_int, duration=c_double)
Light = mirror(
    "hp_light", phases=c_void_p, phase_count=c_int, turns=c_int, offset=c_double, position=Point,
    name=c_char_p, reserved=1)
Neighbor = mirror("hp_neighbor", kind=c_int, lanelet=c_int)
Lanelet = mirror(
    "hp_lanelet", id=c_int64, left=c_void_p, right=c_void_p, point_count=c_int,
    successor_count=c_int, successors=c_void_p, left_neighbor=Neighbor, right_neighbor=Neighbor,
    speed_limit=c_double, lights=c_void_p, light_count=c_int, has_stop_line=c_bool,
    not_for_cars=c_bool, stop_line=Segment, rules=c_void_p, name=c_char_p, center=c_void_p,
    reserved=1)
LaneletRules = mirror(
    "hp_lanelet_rules", left_marking=c_int, right_marking=c_int, kind=c_int, users=c_int,
    turn=c_int, priority=c_int, two_way=c_bool, no_entry=c_bool, ends_speed_limit=c_bool,
    roundabout=c_bool, yield_count=c_int, yields_to=c_void_p, heights=c_void_p, reserved=8)
Junction = mirror(
    "hp_junction", id=c_int64, outline=c_void_p, lanelets=c_void_p, outline_count=c_int,
    lanelet_count=c_int, reserved=4)
Road = mirror(
    "hp_road", points=c_void_p, point_count=c_int, closed=c_bool, left_widths=c_void_p,
    right_widths=c_void_p, **_reals("left_width right_width"), lane_count=c_int,
    oncoming_count=c_int, speed_limit=c_double, center_marking=c_int, lane_marking=c_int,
    reserved=3)
Grid = mirror(
    "hp_grid_def", cells=c_void_p, columns=c_int, rows=c_int, resolution=c_double, origin=Point,
    yaw=c_double, unknown_is_free=c_bool, reserved=4)
MapDef = mirror(
    "hp_map_def", lanelets=c_void_p, lanelet_count=c_int, lights=c_void_p, light_count=c_int,
    walls=c_void_p, wall_count=c_int, road=Road, grid=Grid, allocator=c_void_p,
    junctions=c_void_p, junction_count=c_int, left_hand_traffic=c_bool, reserved=6)

Range = mirror("hp_range", set=c_bool, **_reals("min max"))
Goal = mirror(
    "hp_goal", shapes=c_void_p, shape_count=c_int, lanelet_count=c_int, lanelets=c_void_p,
    time=Range, speed=Range, yaw=Range, reserved=4)
Mission = mirror(
    "hp_mission", start=State, goals=c_void_p, goal_count=c_int, via_count=c_int, vias=c_void_p,
    path=c_void_p, path_count=c_int, laps=c_int, cruise_speed=c_double, path_speeds=c_void_p,
    reserved=7)

Pose = mirror("hp_obstacle_pose", **_reals("time x y yaw speed length width"))
Hypothesis = mirror(
    "hp_hypothesis", probability=c_double, poses=c_void_p, pose_count=c_int, leaves=c_bool,
    reserved=4)
Obstacle = mirror(
    "hp_obstacle", id=c_int64, type=c_int, pose=Pose, **_reals("accel yaw_rate mass"),
    future=c_void_p, future_count=c_int, leaves=c_bool, hypotheses=c_void_p,
    hypothesis_count=c_int, reserved=2)
Waypoint = mirror("hp_waypoint", **_reals("time x y yaw speed accel curvature center_curvature"))
Trajectory = mirror("hp_trajectory", count=c_int, points=Waypoint * TRAJECTORY_CAPACITY)

Log = mirror("hp_log", write=c_void_p, flush=c_void_p, user=c_void_p, reserved=4)
PilotDef = mirror(
    "hp_pilot_def", map=c_void_p, vehicle=c_void_p, settings=c_void_p, mission=Mission,
    planner=c_char_p, tracker=c_char_p, prediction=c_int, seed=c_uint64, allocator=c_void_p,
    custom_planner=c_void_p, custom_tracker=c_void_p, policy=c_char_p, policy_size=c_size_t,
    two_threads=c_bool, log=c_void_p, reserved=10)
TrackerDef = mirror(
    "hp_tracker_def", name=c_char_p, vehicle=c_void_p, settings=c_void_p, allocator=c_void_p,
    policy=c_char_p, policy_size=c_size_t, reserved=14)

RouterDef = mirror(
    "hp_router_def", map=c_void_p, search=c_char_p, vehicle=c_void_p, radius=c_double,
    settings=c_void_p, allocator=c_void_p, reserved=8)
RouteQuery = mirror(
    "hp_route_query", start=Point, goal=Point, **_reals("start_yaw goal_yaw"),
    has_start_yaw=c_bool, has_goal_yaw=c_bool, reserved=8)
RoutePoint = mirror("hp_route_point", **_reals("x y yaw curvature distance direction"), reserved=2)
Route = mirror(
    "hp_route", points=POINTER(RoutePoint), count=c_int, expansions=c_int, length=c_double,
    reserved=8)

LoadOptions = mirror(
    "hp_load_options", has_problem=c_bool, problem=c_int64, ego=c_int64,
    **_reals("origin_latitude origin_longitude"), has_ego=c_bool, has_origin=c_bool, reserved=4)
Place = mirror("hp_place", set=c_bool, has_yaw=c_bool, **_reals("x y yaw"))
RunOptions = mirror(
    "hp_run_options", planner=c_char_p, tracker=c_char_p, vehicle=c_char_p, plant=c_char_p,
    prediction=c_char_p, config=c_char_p, settings=POINTER(c_char_p), setting_count=c_int,
    has_seed=c_bool, seed=c_uint64, start=Place, goal=Place, speed=c_double, skip_traffic=c_bool,
    proceed=c_void_p, user=c_void_p, policy=c_char_p, log=c_char_p, reserved=14)
Table = mirror(
    "hp_table", names=POINTER(c_char_p), values=c_void_p, rows=c_int, columns=c_int)
Event = mirror("hp_event", time=c_double, kind=c_char * 32, reason=c_char * 216, reserved=4)
# fmt: on
