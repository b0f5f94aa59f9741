#ifndef HP_ROUTE_CORRIDOR_BUILD_H
#define HP_ROUTE_CORRIDOR_BUILD_H

#include "hairpin/settings.h"
#include "route/lane_route.h"
#include "world/corridor.h"

#define HP_MISSED_GOAL_REASON "the route does not pass through the goal"

/* Follows the mission's path, or else routes over the map's lanes. */
hp_status hp_build_corridor(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_arena *arena, hp_corridor *corridor,
                            hp_error *error);

/* What hp_build_corridor asks of the search over lanes. */
hp_route_request hp_route_request_for(const hp_mission *mission, const hp_vehicle *vehicle,
                                      const hp_settings *settings);

/* Builds the corridor along a route that has been found, a piece at a time. */
typedef struct hp_corridor_job hp_corridor_job;

/* The map, the mission and the route are copied, but what they point to must last, and so must the
 * vehicle and the settings. It takes all its memory from `allocator`, and gives none back. */
hp_status hp_corridor_job_begin(const hp_map *map, const hp_mission *mission,
                                const hp_vehicle *vehicle, const hp_settings *settings,
                                const hp_lane_route *route, const hp_allocator *allocator,
                                hp_corridor_job **job, hp_error *error);
hp_status hp_corridor_job_advance(hp_corridor_job *self, hp_work *work, hp_error *error);

/* NULL until it is done. */
const hp_corridor *hp_built_corridor(const hp_corridor_job *self);

/* About how long the whole line is, m. */
double hp_corridor_job_length(const hp_corridor_job *self);

/* A corridor to drive in meanwhile, built whole: the route up to `ahead` metres from the start,
 * with no corners cleared. Its line begins where the job's does. It spends `work`, but does not
 * stop. */
hp_status hp_build_first_stretch(const hp_corridor_job *job, double ahead, hp_arena *arena,
                                 hp_work *work, hp_corridor *corridor, hp_error *error);

/* Works the corridor's speeds out again, for another cruising speed. */
void hp_corridor_set_speeds(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_corridor *corridor);

#endif
