/* The other road users: where they really are, and what the pilot is told of them. */
#ifndef HP_SIM_TRAFFIC_H
#define HP_SIM_TRAFFIC_H

#include "sim/surroundings.h"

typedef struct hp_traffic hp_traffic;

/* NULL when out of memory. */
hp_traffic *hp_traffic_create(const hp_scenario *scenario, double time, hp_arena *arena);

/* Time only moves forward. */
void hp_traffic_step(hp_traffic *traffic, double time);
int hp_traffic_bodies(const hp_traffic *traffic, const hp_body **bodies);

/* Without futures, nothing in the result depends on the recording after the present. */
int hp_traffic_perceive(hp_traffic *traffic, bool with_futures, const hp_obstacle **obstacles);

#endif
