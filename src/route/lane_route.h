/* The quickest way over the lanelets that the vehicle may use, with lane changes. */
#ifndef HP_ROUTE_LANE_ROUTE_H
#define HP_ROUTE_LANE_ROUTE_H

#include "hairpin/mission.h"
#include "math/work.h"
#include "world/map.h"

/* A lane that the route drives to its end. */
typedef struct hp_leg {
    int lane;
    int from; /* the lane beside it on which the route arrives; `lane` with no lane change */
} hp_leg;

typedef struct hp_lane_route {
    hp_leg *legs;
    int count, capacity;
    double start_along;  /* on the first leg */
    const hp_goal *goal; /* the one it leads to; NULL if the mission has none */
    int goal_leg;        /* on which it reaches that goal */
} hp_lane_route;

typedef struct hp_route_request {
    const hp_vehicle *vehicle;
    double change_cost; /* the detour that saves one lane change, m */
    double length; /* the route carries on past the goal for this far, or until the road ends */
} hp_route_request;

hp_status hp_route_lanes(const hp_map *map, const hp_mission *mission,
                         const hp_route_request *request, hp_arena *scratch, hp_lane_route *route,
                         hp_error *error);

/* The same, a piece at a time. The map, and what the mission points to, must last until it is
 * done. A start that is on no lane fails at once. */
typedef struct hp_lane_search hp_lane_search;

hp_status hp_lane_search_begin(const hp_map *map, const hp_mission *mission,
                               const hp_route_request *request, hp_arena *scratch,
                               hp_lane_search **search, hp_error *error);
hp_status hp_lane_search_advance(hp_lane_search *self, hp_work *work, hp_error *error);

/* NULL until it is done. */
const hp_lane_route *hp_found_route(const hp_lane_search *self);

#endif
