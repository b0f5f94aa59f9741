#include "world/mission.h"

#include "math/error.h"
#include "world/map.h"

bool hp_state_is_finite(const hp_state *state) {
    return isfinite(state->time + state->x + state->y + state->yaw + state->speed +
                    state->lateral_speed + state->yaw_rate + state->steer + state->accel);
}

bool hp_goal_has_lanelet(const hp_goal *goal, int lanelet) {
    for (int i = 0; i < goal->lanelet_count; i++)
        if (goal->lanelets[i] == lanelet) return true;
    return false;
}

double hp_goal_yaw_span(const hp_goal *goal) {
    if (!goal->yaw.set) return INFINITY;
    double span = goal->yaw.max - goal->yaw.min;
    return span < 0 ? span + 2 * HP_PI * ceil(-span / (2 * HP_PI)) : span;
}

int hp_pass_vias(const hp_mission *mission, const hp_vehicle *vehicle, int passed,
                 hp_point position) {
    while (passed < mission->via_count &&
           hp_distance(mission->vias[passed], position) <= hp_via_reach(vehicle))
        passed++;
    return passed;
}

static bool is_off_the_lanes(const hp_goal *goal, const hp_map *map) {
    for (int i = 0; i < goal->shape_count; i++) {
        hp_box box = hp_box_around(&goal->shapes[i], 1, 0);
        hp_lane_place place;
        if (hp_map_lanes_near(map, box.frame.origin, hp_max(box.half_length, box.half_width),
                              &place, 1) > 0)
            return false;
    }
    return goal->shape_count > 0 && goal->lanelet_count == 0;
}

bool hp_goals_are_off_the_lanes(const hp_mission *mission, const hp_map *map) {
    for (int i = 0; i < mission->goal_count; i++)
        if (!is_off_the_lanes(&mission->goals[i], map)) return false;
    return mission->goal_count > 0;
}

const hp_map *hp_mission_map(const hp_mission *mission, const hp_map *map) {
    bool in_yard =
        map->yard && mission->path_count == 0 && hp_goals_are_off_the_lanes(mission, map);
    return in_yard ? map->yard : map;
}

double hp_goal_yaw_miss(const hp_goal *goal, double yaw) {
    if (!goal->yaw.set) return 0;
    double span = hp_goal_yaw_span(goal);
    return hp_max(fabs(hp_wrap_angle(yaw - goal->yaw.min - span / 2)) - span / 2, 0);
}

static bool holds(hp_range range, double value, double slack) {
    return !range.set || (value >= range.min - slack && value <= range.max + slack);
}

bool hp_goal_reached(const hp_goal *goal, const hp_map *map, const hp_state *state) {
    /* A time is a sum of steps, so it carries rounding. */
    if (!holds(goal->time, state->time, 1e-6) || !holds(goal->speed, state->speed, 0) ||
        hp_goal_yaw_miss(goal, state->yaw) > 0)
        return false;
    hp_point position = {state->x, state->y};
    for (int i = 0; i < goal->shape_count; i++)
        if (hp_shape_contains(&goal->shapes[i], position)) return true;
    for (int i = 0; i < goal->lanelet_count && map; i++)
        if (hp_lane_contains(map, goal->lanelets[i], position)) return true;
    return !hp_goal_has_place(goal);
}

static bool points_are_sound(const hp_point *points, int count) {
    if (count < 0 || (count > 0 && !points)) return false;
    for (int i = 0; i < count; i++)
        if (!hp_point_is_finite(points[i])) return false;
    return true;
}

static const char *fault_of(const hp_goal *goal, const hp_map *map) {
    if (goal->shape_count < 0 || goal->lanelet_count < 0 || (goal->shape_count && !goal->shapes) ||
        (goal->lanelet_count && !goal->lanelets))
        return "has a negative count, or a count without its array";
    for (int i = 0; i < goal->shape_count; i++) {
        const hp_shape *shape = &goal->shapes[i];
        bool sound = shape->count
                         ? shape->count >= 3 && points_are_sound(shape->points, shape->count)
                         : hp_point_is_finite(shape->center) && isfinite(shape->radius) &&
                               shape->radius >= 0;
        if (!sound) return "has a shape that is neither a finite polygon nor a finite circle";
    }
    for (int i = 0; i < goal->lanelet_count; i++)
        if (goal->lanelets[i] < 0 || goal->lanelets[i] >= map->lane_count)
            return "has a lanelet that does not exist";
    if (goal->time.set && !(goal->time.min <= goal->time.max)) return "has an empty range of time";
    if (goal->speed.set && !(goal->speed.min <= goal->speed.max))
        return "has an empty range of speed";
    return goal->yaw.set && !isfinite(goal->yaw.min + goal->yaw.max)
               ? "has a range of yaw that is not finite"
               : NULL;
}

static void own_arrays(hp_goal *goal, hp_arena *arena) {
    hp_shape *shapes = HP_COPY(arena, hp_shape, goal->shapes, goal->shape_count);
    for (int i = 0; shapes && i < goal->shape_count; i++)
        shapes[i].points = HP_COPY(arena, hp_point, shapes[i].points, shapes[i].count);
    goal->shapes = shapes;
    goal->lanelets = HP_COPY(arena, int, goal->lanelets, goal->lanelet_count);
}

hp_status hp_mission_copy(hp_mission *to, const hp_mission *from, const hp_map *map,
                          hp_arena *arena, hp_error *error) {
    if (!hp_state_is_finite(&from->start))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the start is not finite");
    if (!points_are_sound(from->path, from->path_count) ||
        !points_are_sound(from->vias, from->via_count))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the path and the vias must be finite points");
    if (!(from->cruise_speed >= 0) || from->laps < 0)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the cruising speed and the laps must be 0 or more");
    for (int i = 0; from->path_speeds && i < from->path_count; i++)
        if (!(from->path_speeds[i] >= 0 && isfinite(from->path_speeds[i])))
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "the path's speeds must be finite, and 0 or more");
    if (from->goal_count < 0 || (from->goal_count && !from->goals))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the mission has a count of goals without its array");
    for (int i = 0; i < from->goal_count; i++) {
        const char *fault = fault_of(&from->goals[i], map);
        if (fault) return HP_FAIL(error, HP_ERROR_ARGUMENT, "goal %d %s", i + 1, fault);
    }
    hp_goal *goals = HP_COPY(arena, hp_goal, from->goals, from->goal_count);
    for (int i = 0; goals && i < from->goal_count; i++) own_arrays(&goals[i], arena);
    *to = *from;
    to->goals = goals;
    to->vias = HP_COPY(arena, hp_point, from->vias, from->via_count);
    to->path = HP_COPY(arena, hp_point, from->path, from->path_count);
    if (from->path_speeds)
        to->path_speeds = HP_COPY(arena, double, from->path_speeds, from->path_count);
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}
