/* Smooths the speed along a searched plan under a limit on jerk. As in Yan, it is a QP that stays
 * inside the room which the search has found. */
#ifndef HP_PLAN_AUTO_SMOOTHING_H
#define HP_PLAN_AUTO_SMOOTHING_H

#include "plan/planner.h"

typedef struct hp_smoother hp_smoother;

/* NULL when out of memory. */
hp_smoother *hp_smoother_create(hp_arena *arena);

/* Fills `smooth` with the same path at smoother speeds. Gives false for a plan that is smooth
 * already, that comes to rest, or that needs more jerk than is comfortable. */
bool hp_smooth_plan(hp_smoother *smoother, const hp_vehicle *vehicle, const hp_trajectory *plan,
                    hp_trajectory *smooth);

#endif
