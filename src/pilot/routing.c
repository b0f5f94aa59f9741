#include "pilot/routing.h"

#include "math/error.h"
#include "route/corridor_build.h"
#include "route/corridor_off_road.h"
#include "world/mission.h"

static hp_status build(const hp_routing *self, const hp_mission *mission, hp_arena *arena,
                       hp_corridor *corridor, hp_error *error) {
    *corridor = (hp_corridor){0};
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

/* From the vehicle's own place or from the last reference line, whichever has a route. */
static hp_status route_from_either(const hp_routing *self, hp_mission rest, hp_arena *arena,
                                   hp_corridor *corridor, hp_error *error) {
    if (!self->setup->corridor->bounded) return build(self, &rest, arena, corridor, error);
    hp_state starts[2] = {*self->state, on_last_line(self)};
    rest.start = starts[self->keeps_lane];
    hp_status status = build(self, &rest, arena, corridor, error);
    /* A vehicle that has missed its turn is not beside the last line. */
    double apart = hypot(starts[0].x - starts[1].x, starts[0].y - starts[1].y);
    bool overtakes = status == HP_ERROR_INVALID_START || self->is_new_mission;
    if (status == HP_OK || arena->failed ||
        !(self->keeps_lane || (overtakes && apart < 2 * self->setup->vehicle->length)))
        return status;
    rest.start = starts[!self->keeps_lane];
    return build(self, &rest, arena, corridor, NULL) == HP_OK ? HP_OK : status;
}

static bool is_on_lanes(const hp_map *map, hp_point point, double reach) {
    hp_lane_place place;
    return hp_map_lanes_near(map, point, reach, &place, 1) > 0;
}

/* A map of what perception sees ends long before the mission does. */
static hp_status route_over_lanes(const hp_routing *self, hp_arena *arena, hp_corridor *corridor,
                                  hp_error *error) {
    hp_mission rest = rest_of_mission(self);
    hp_status status = route_from_either(self, rest, arena, corridor, error);
    if (status != HP_ERROR_NO_ROUTE || self->is_new_mission) return status;
    bool vias_are_mapped = true;
    for (int i = 0; i < rest.via_count; i++)
        vias_are_mapped &= is_on_lanes(self->map, rest.vias[i], hp_via_reach(self->setup->vehicle));
    if (vias_are_mapped && !hp_goals_are_off_the_lanes(&rest, self->map)) return status;
    rest.goal_count = rest.via_count = 0;
    return route_from_either(self, rest, arena, corridor, error);
}

hp_status hp_route_anew(const hp_routing *routing, hp_arena *arena, hp_corridor *corridor,
                        hp_error *error) {
    const hp_setup *setup = routing->setup;
    const hp_mission *mission = routing->mission;
    if (mission->path_count > 0) return route_along_path(routing, arena, corridor, error);
    hp_mission rest = rest_of_mission(routing);
    if (routing->map->lane_count > 0) return route_over_lanes(routing, arena, corridor, error);
    if (routing->planner_routes && mission->goal_count > 0)
        return hp_build_unrouted_corridor(&rest, setup->vehicle, setup->settings, arena, corridor,
                                          error);
    return build(routing, &rest, arena, corridor, error);
}

size_t hp_reroute_memory(const hp_setup *setup) {
    /* What building takes, at its peak, for each point of the line and each lane of the map. */
    const size_t point_bytes =
        3 * sizeof(hp_reference_point) + sizeof(hp_section) + 8 * sizeof(hp_strip) + 128;
    const size_t lane_bytes = 128;
    const hp_map *map = setup->map;
    bool forks = map->junction_count > 0;
    for (int i = 0; i < map->lane_count; i++) forks |= map->lanes[i].def.successor_count > 1;
    if (!forks || setup->mission->path_count > 0) return 0;
    const hp_reference_line *line = &setup->corridor->line;
    double points =
        line->count + setup->settings->pilot.reroute_length * setup->scale / line->spacing;
    return (size_t)points * point_bytes +
           (size_t)(map->lane_count * (setup->mission->via_count + 1)) * lane_bytes;
}
