/* Traffic on a network of lanelets. Each driver keeps to one route, follows whatever is on it, and
 * obeys limits, lights, stop signs and the right of way. */
#ifndef HP_SIM_NETWORK_DRIVERS_H
#define HP_SIM_NETWORK_DRIVERS_H

#include "route/lane_route.h"
#include "sim/mover.h"

/* The way along a route, from that far into its first lane. */
hp_status hp_way_along(const hp_map *map, const hp_leg *legs, int count, double start, double scale,
                       hp_arena *arena, hp_way *way, hp_error *error);

/* Adds cars on random routes, wherever they fit among the first `count` and the vehicle. Returns
 * the new count. */
int hp_scatter_on_network(const hp_random_traffic *traffic, const hp_map *map,
                          const hp_obstacle_pose *ego, uint64_t seed, hp_mover *movers, int count,
                          hp_arena *arena);

/* Sets the acceleration of each reacting driver whose way has legs. */
void hp_react_on_network(const hp_map *map, hp_mover *movers, int count,
                         const hp_obstacle_pose *ego);

#endif
