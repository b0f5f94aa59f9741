/* Checks any trajectory against the true footprint, the road, the predictions and the limits. */
#ifndef HP_PLAN_GUARD_GUARD_H
#define HP_PLAN_GUARD_GUARD_H

#include "plan/planner.h"

/* The first thing wrong with a trajectory. */
typedef struct hp_finding {
    hp_fault fault;
    double after;     /* s from the start */
    double speed;     /* at which it hits, relative to what it hits, m/s */
    int64_t obstacle; /* of a collision */
} hp_finding;

hp_finding hp_guard_check(const hp_scene *scene, const hp_trajectory *trajectory);

/* All that a well-formed trajectory touches, so that one fault cannot hide another behind it. */
typedef struct hp_contacts {
    hp_finding edge, obstacle;
} hp_contacts;

hp_contacts hp_guard_contacts(const hp_scene *scene, const hp_trajectory *trajectory);

/* The rest of the last plan, if enough is left and it passes. */
bool hp_guard_rest_of_plan(const hp_scene *scene, hp_trajectory *trajectory);

/* The least harmful of a set of braking and evasive trajectories. */
void hp_guard_emergency(const hp_scene *scene, hp_trajectory *trajectory);

static inline int hp_guard_steps(const hp_scene *scene) {
    return (int)(scene->setup->settings->guard.horizon / HP_STEP + 0.5);
}

#endif
