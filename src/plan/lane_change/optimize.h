/* Yan IV: the best maneuver to one lane, by a QP for each sampled duration. */
#ifndef HP_PLAN_LANE_CHANGE_OPTIMIZE_H
#define HP_PLAN_LANE_CHANGE_OPTIMIZE_H

#include "plan/lane_change/end_state.h"

typedef struct hp_request {
    double target; /* the lane's offset */
    double spent;  /* Yan (29): how long the lane change has been under way, s */
    /* A sideways motion to carry on with, while only the speed is planned; or NULL. */
    const hp_lateral_motion *kept;
    bool changes; /* lanes; else it follows the car ahead, and centres itself over distance */
    bool aborts;  /* back to the lane that it is still in */
    hp_limits limits;
} hp_request;

/* False if no duration is feasible. */
bool hp_maneuver_find(hp_end_solver *solver, const hp_situation *situation,
                      const hp_request *request, hp_maneuver *best);

#endif
