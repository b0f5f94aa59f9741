/* hp_router_find, on a map of lanes. */
#ifndef HP_ROUTE_LANE_ROUTER_H
#define HP_ROUTE_LANE_ROUTER_H

#include "hairpin/route.h"
#include "math/arena.h"

/* The line that a pilot would follow. Its points, and all else, are taken from `arena`. */
hp_status hp_find_lane_route(const hp_map *map, const hp_vehicle *vehicle,
                             const hp_settings *settings, const hp_route_query *query,
                             hp_arena *arena, hp_route *route, hp_error *error);

#endif
