/* Yan (27): the QP over the end position, speed and acceleration, for one duration. */
#ifndef HP_PLAN_LANE_CHANGE_END_STATE_H
#define HP_PLAN_LANE_CHANGE_END_STATE_H

#include "plan/lane_change/safe_zone.h"
#include "plan/lane_change/target_state.h"

typedef struct hp_limits {
    double accel, decel, lateral_accel; /* Yan (22), all positive */
    double slowest, fastest;            /* Yan (21) */
    double stop;                        /* s that it must not pass */
    double horizon;                     /* the spacing holds at least this long, s */
    hp_zone_margins margins;
} hp_limits;

typedef struct hp_end_problem {
    double duration;
    const hp_limits *limits;
    const hp_safe_zone *zone;
    hp_target_state wanted;
    bool changes; /* the safety potential (25) places the end; else the target state does */
} hp_end_problem;

typedef struct hp_end_solver hp_end_solver;

/* NULL if the arena runs out. */
hp_end_solver *hp_end_solver_create(hp_arena *arena);

/* Returns the cost J* without its lateral part, or INFINITY. */
double hp_end_solve(hp_end_solver *solver, const hp_situation *situation,
                    const hp_end_problem *problem, hp_quintic *along);

#endif
