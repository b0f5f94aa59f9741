/* Which lanes a route may take, and what each costs, in metres of a street at 50 km/h. */
#ifndef HP_ROUTE_LANE_COSTS_H
#define HP_ROUTE_LANE_COSTS_H

#include "world/map.h"

bool hp_may_enter(const hp_map *map, const hp_vehicle *vehicle, int lane);

/* Whether the map has road lanes that the vehicle may not enter. */
bool hp_has_barred_lanes(const hp_map *map, const hp_vehicle *vehicle);

/* Whether a route may start on a lane near the vehicle, other than the one that fits it best. */
bool hp_may_start_on(const hp_map *map, const hp_vehicle *vehicle, const hp_lane_place *place,
                     const hp_lane_place *best);

/* The cost of a metre of it. */
double hp_lane_slowness(const hp_lane *lane);

/* Whether it turns so tightly that the vehicle would have to reverse. */
bool hp_is_too_tight(const hp_map *map, const hp_vehicle *vehicle, int lane);

/* Of going on from the end of the lane `from`, and driving the whole of `lane`. */
double hp_lane_cost(const hp_map *map, const hp_vehicle *vehicle, int from, int lane);

/* The neighbour on one side (1 is left), or -1 if the vehicle may not change to it. */
int hp_lane_to_change_to(const hp_map *map, const hp_vehicle *vehicle, int lane, int side);

/* What it adds that there is little room, from `fraction` along a lane, for that many changes. */
double hp_hasty_change_cost(const hp_map *map, const hp_vehicle *vehicle, int lane, int side,
                            double fraction, int changes, double speed);

#endif
