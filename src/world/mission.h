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

/* How far a yaw lies outside a goal's range, rad. */
double hp_goal_yaw_miss(const hp_goal *goal, double yaw);

#endif
