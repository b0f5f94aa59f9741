#ifndef HP_WORLD_MISSION_H
#define HP_WORLD_MISSION_H

#include "hairpin/mission.h"
#include "math/arena.h"

/* Checks `from`, and copies it with all that it points to. */
hp_status hp_mission_copy(hp_mission *to, const hp_mission *from, const hp_map *map,
                          hp_arena *arena, hp_error *error);

bool hp_state_is_finite(const hp_state *state);

static inline bool hp_goal_has_place(const hp_goal *goal) {
    return goal->shape_count > 0 || goal->lanelet_count > 0;
}

bool hp_goal_has_lanelet(const hp_goal *goal, int lanelet);

/* The width of its range of yaw, rad; INFINITY if it has none. */
double hp_goal_yaw_span(const hp_goal *goal);

/* How near the centre of the body has to come to a via. */
static inline double hp_via_reach(const hp_vehicle *vehicle) { return vehicle->length; }

/* The count of vias passed, once the vehicle has been at `position` too. */
int hp_pass_vias(const hp_mission *mission, const hp_vehicle *vehicle, int passed,
                 hp_point position);

/* Whether it has goals, and each is a place that no lane of the map touches. */
bool hp_goals_are_off_the_lanes(const hp_mission *mission, const hp_map *map);

/* The map without its lanes if every goal lies off them, among walls or on a grid, as a loading bay
 * does. Else the map itself. */
const hp_map *hp_mission_map(const hp_mission *mission, const hp_map *map);

/* How far a yaw lies outside a goal's range, rad. */
double hp_goal_yaw_miss(const hp_goal *goal, double yaw);

#endif
