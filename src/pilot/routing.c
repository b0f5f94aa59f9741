#include "pilot/routing.h"

#include "math/error.h"
#include "route/corridor_off_road.h"
#include "world/mission.h"

static hp_status build(const hp_routing *self, const hp_mission *mission, hp_arena *arena,
                       hp_corridor *corridor, hp_error *error) {
    return hp_build_corridor(self->map, mission, self->setup->vehicle, self->setup->settings, arena,
                             corridor, error);
}

/* What is left of the mission, from the present state. */
static hp_mission rest_of_mission(const hp_routing *self) {
    hp_mission rest = *self->mission;
    rest.start = *self->state;
    rest.via_count -= self->vias_passed;
    if (self->vias_passed > 0) rest.vias += self->vias_passed;
    return rest;
}

/* ---- Paths ---- */

/* The time that a planner takes to build up ordinary braking, s. */
static const double braking_delay = 1;

/* A new path may end beside the vehicle, or behind it. It is then carried straight on, as far as
 * ordinary braking needs. */
static hp_status route_along_path(const hp_routing *self, hp_arena *arena, hp_corridor *corridor,
                                  hp_error *error) {
    const hp_mission *mission = self->mission;
    HP_TRY(build(self, mission, arena, corridor, error));
    double speed = hp_max(mission->start.speed, 0);
    double braking = speed * (braking_delay + speed / (2 * self->setup->settings->drive.decel));
    double shortfall = corridor->start + braking - corridor->line.length;
    if (mission->laps > 0 || speed == 0 || shortfall <= 0) return HP_OK;
    hp_point *path = HP_NEW(arena, hp_point, mission->path_count + 1);
    if (!path) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < mission->path_count; i++) path[i] = mission->path[i];
    path[mission->path_count] =
        hp_reference_at(&corridor->line, corridor->line.length + shortfall).frame.origin;
    hp_mission longer = *mission;
    longer.path = path;
    longer.path_count++;
    double *speeds = mission->path_speeds ? HP_NEW(arena, double, longer.path_count) : NULL;
    for (int i = 0; speeds && i < mission->path_count; i++) speeds[i] = mission->path_speeds[i];
    longer.path_speeds = speeds;
    return build(self, &longer, arena, corridor, error);
}

/* ---- Lanes ---- */

static hp_state on_last_line(const hp_routing *self) {
    const hp_reference_line *line = &self->setup->corridor->line;
    hp_state state = *self->state;
    hp_reference_point on = hp_reference_at(
        line, hp_reference_follow(line, (hp_point){state.x, state.y}, self->progress).s);
    state.x = on.frame.origin.x;
    state.y = on.frame.origin.y;
    state.yaw = on.heading;
    return state;
}

/* A vehicle that has missed its turn is not beside the last line. */
static bool is_beside_last_line(const hp_routing *self) {
    hp_state on = on_last_line(self);
    return hypot(on.x - self->state->x, on.y - self->state->y) < 2 * self->setup->vehicle->length;
}

/* The first stretch of a new route leaves this long before the vehicle has to brake for its end, s,
 * and is at least this long, m, scaled. */
static const double stretch_time = 6;
static const double shortest_stretch = 150;

static double stretch_length(const hp_routing *self) {
    double speed = hp_max(self->state->speed, 0);
    return hp_max(shortest_stretch * self->setup->scale,
                  speed * (stretch_time + speed / (2 * self->setup->settings->drive.decel)));
}

static hp_status build_over_lanes(const hp_routing *self, const hp_mission *mission,
                                  hp_arena *arena, hp_routed *routed, hp_error *error) {
    const hp_setup *setup = self->setup;
    hp_route_request request = hp_route_request_for(mission, setup->vehicle, setup->settings);
    hp_lane_route route;
    if (self->found)
        route = *self->found;
    else
        HP_TRY(hp_route_lanes(self->map, mission, &request, arena, &route, error));
    HP_TRY(hp_corridor_job_begin(self->map, mission, setup->vehicle, setup->settings, &route,
                                 &arena->allocator, &routed->job, error));
    HP_TRY(hp_corridor_job_advance(routed->job, self->work, error));
    if (!hp_built_corridor(routed->job))
        return hp_build_first_stretch(routed->job, stretch_length(self), arena, self->work,
                                      &routed->corridor, error);
    *routed = (hp_routed){.corridor = *hp_built_corridor(routed->job)};
    return HP_OK;
}

/* From the vehicle's own place or from the last reference line, whichever has a route. */
static hp_status route_from_either(const hp_routing *self, hp_mission rest, hp_arena *arena,
                                   hp_routed *routed, hp_error *error) {
    if (!self->setup->corridor->bounded) return build_over_lanes(self, &rest, arena, routed, error);
    hp_state starts[2] = {*self->state, on_last_line(self)};
    rest.start = starts[self->keeps_lane];
    hp_status status = build_over_lanes(self, &rest, arena, routed, error);
    bool overtakes = status == HP_ERROR_INVALID_START || self->is_new_mission;
    if (status == HP_OK || status == HP_ERROR_MEMORY ||
        !(self->keeps_lane || (overtakes && is_beside_last_line(self))))
        return status;
    rest.start = starts[!self->keeps_lane];
    return build_over_lanes(self, &rest, arena, routed, NULL) == HP_OK ? HP_OK : status;
}

static bool is_on_lanes(const hp_map *map, hp_point point, double reach) {
    hp_lane_place place;
    return hp_map_lanes_near(map, point, reach, &place, 1) > 0;
}

/* A map of what perception sees ends long before the mission does. */
static bool leaves_the_map(const hp_routing *self, const hp_mission *rest) {
    for (int i = 0; i < rest->via_count; i++)
        if (!is_on_lanes(self->map, rest->vias[i], hp_via_reach(self->setup->vehicle))) return true;
    return hp_goals_are_off_the_lanes(rest, self->map);
}

static hp_status route_over_lanes(const hp_routing *self, hp_arena *arena, hp_routed *routed,
                                  hp_error *error) {
    hp_mission rest = rest_of_mission(self);
    if (self->found) return build_over_lanes(self, &rest, arena, routed, error);
    hp_status status = route_from_either(self, rest, arena, routed, error);
    if (status != HP_ERROR_NO_ROUTE || self->is_new_mission || !leaves_the_map(self, &rest))
        return status;
    rest.goal_count = rest.via_count = 0;
    return route_from_either(self, rest, arena, routed, error);
}

hp_status hp_begin_rerouting(const hp_routing *routing, hp_arena *scratch,
                             hp_lane_search **search) {
    const hp_setup *setup = routing->setup;
    const hp_map *map = routing->map;
    hp_mission rest = rest_of_mission(routing);
    if (leaves_the_map(routing, &rest)) rest.goal_count = rest.via_count = 0;
    if (!hp_map_is_on_road(map, (hp_point){rest.start.x, rest.start.y}) &&
        is_beside_last_line(routing))
        rest.start = on_last_line(routing);
    hp_route_request request = hp_route_request_for(&rest, setup->vehicle, setup->settings);
    return hp_lane_search_begin(map, &rest, &request, scratch, search, NULL);
}

hp_status hp_route_anew(const hp_routing *routing, hp_arena *arena, hp_routed *routed,
                        hp_error *error) {
    const hp_setup *setup = routing->setup;
    const hp_mission *mission = routing->mission;
    hp_corridor *corridor = &routed->corridor;
    *routed = (hp_routed){0};
    if (mission->path_count > 0) return route_along_path(routing, arena, corridor, error);
    hp_mission rest = rest_of_mission(routing);
    if (routing->map->lane_count > 0) return route_over_lanes(routing, arena, routed, error);
    if (routing->planner_routes && mission->goal_count > 0)
        return hp_build_unrouted_corridor(&rest, setup->vehicle, setup->settings, arena, corridor,
                                          error);
    return build(routing, &rest, arena, corridor, error);
}

/* ---- Memory ---- */

size_t hp_lane_search_memory(const hp_setup *setup) {
    /* For each lane of the map, and for the legs of the way to each via or goal. */
    const size_t lane_bytes = 96;
    const size_t part_bytes = 1 << 14;
    const hp_map *map = setup->map;
    bool forks = map->junction_count > 0;
    for (int i = 0; i < map->lane_count && !forks; i++)
        forks = map->lanes[i].def.successor_count > 1;
    if (!forks || setup->mission->path_count > 0) return 0;
    return (size_t)map->lane_count * lane_bytes +
           (size_t)(setup->mission->via_count + 1) * part_bytes +
           (size_t)setup->corridor->leg_count * 8 * sizeof(hp_leg);
}

size_t hp_corridor_memory(const hp_setup *setup, const hp_corridor_job *job) {
    /* What building takes, at its peak, for each point of the line. */
    const size_t point_bytes =
        3 * sizeof(hp_reference_point) + sizeof(hp_section) + 8 * sizeof(hp_strip) + 256;
    const hp_reference_line *line = &setup->corridor->line;
    size_t search = hp_lane_search_memory(setup);
    if (!job && search == 0) return 0;
    double length = line->length + (job ? hp_corridor_job_length(job) : 0);
    if (search > 0) length += setup->settings->pilot.reroute_length * setup->scale;
    return (size_t)(length / line->spacing) * point_bytes + search;
}
