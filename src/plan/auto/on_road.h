#ifndef HP_PLAN_AUTO_ON_ROAD_H
#define HP_PLAN_AUTO_ON_ROAD_H

#include "plan/auto/decision.h"

/* Planner `auto` along a road or a path. A result that is not `checked` has failed the guard, and
 * is the least harmful that it found. */
extern const hp_planner hp_on_road_planner;

/* That of the last cycle. */
const hp_decision *hp_on_road_decision(const void *state);

#endif
