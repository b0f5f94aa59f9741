/* The shortest way over lanelets, with lane changes. */
#ifndef HP_ROUTE_LANE_ROUTE_H
#define HP_ROUTE_LANE_ROUTE_H

#include "hairpin/mission.h"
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
} hp_lane_route;

/* The route carries on past the goal until it is `length` long, or the road ends. */
hp_status hp_route_lanes(const hp_map *map, const hp_mission *mission, double change_cost,
                         double length, hp_arena *scratch, hp_lane_route *route, hp_error *error);

#endif
