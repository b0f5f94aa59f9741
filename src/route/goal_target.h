/* Where in a goal a route should end. */
#ifndef HP_ROUTE_GOAL_TARGET_H
#define HP_ROUTE_GOAL_TARGET_H

#include "hairpin/mission.h"
#include "route/arc_path.h"

/* The middle of the shape, unless the vehicle with its margin does not fit there but does nearby.
 * `goal` gives the heading, and may be NULL. */
hp_target hp_target_in(const hp_costmap *costmap, const hp_vehicle *vehicle, double margin,
                       const hp_shape *shape, const hp_goal *goal);

#endif
