/* What the rules and the goal ask of the speed: the behavioural layer above the planners. */
#ifndef HP_PLAN_BEHAVIOR_H
#define HP_PLAN_BEHAVIOR_H

#include "plan/planner.h"

typedef struct hp_behavior {
    double speed;              /* to drive at now, so as to reach the goal inside its time window */
    double stop;               /* s at which the centre of the body should be at rest */
    const char *stop_reason;   /* NULL while the stop is far off */
    double goal_from, goal_to; /* the stretch of the goal to aim for, with a margin */
    const hp_constraint *stop_for; /* NULL if the stop is the corridor's end */
} hp_behavior;

/* For a planner that reads the constraints' speed limits itself. */
hp_behavior hp_behavior_for(const hp_scene *scene);

/* The same, with the speed also brought down in time for those limits. */
hp_behavior hp_decide(const hp_scene *scene);

/* Whether a constraint is left to be outweighed by the goal's deadline. */
static inline bool hp_is_waived(const hp_setup *setup, const hp_constraint *constraint) {
    return constraint->optional && isfinite(setup->corridor->goal.time_max);
}

/* Where to come to rest for a stop: a little short of it. */
static inline double hp_halt_for(const hp_setup *setup, const hp_constraint *stop) {
    const double setback = 0.2; /* of the vehicle's length */
    return stop->s - setback * setup->vehicle->length;
}

/* The acceleration that an empty road asks for at s: towards the wanted speed, and braking for
 * bends and for the stop. */
double hp_ordinary_accel(const hp_setup *setup, const hp_behavior *behavior, double s,
                         double speed);

/* The line, unless the goal lies beside it, or it runs off the road (Li, Fig. 20). */
double hp_wanted_offset(const hp_setup *setup, double s);

#endif
