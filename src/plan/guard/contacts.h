/* Follows the body along a trajectory, a step at a time, and notes what it first touches. */
#ifndef HP_PLAN_GUARD_CONTACTS_H
#define HP_PLAN_GUARD_CONTACTS_H

#include "plan/guard/guard.h"

typedef struct hp_contact_check {
    hp_contacts found;
    const hp_scene *scene;
    int step, last_step;     /* the one that it has reached, and the one at which it ends */
    hp_box body, local_body; /* at that step: on the map, and in the prediction's frame */
    double overlap;          /* of the start with an edge, m */
    double inset;            /* by which the body is shrunk until it is clear of that edge, m */
    bool has_reversed;
} hp_contact_check;

hp_contact_check hp_contact_check_begin(const hp_scene *scene, int last_step);

/* Checks the next step. The trajectory need not go any further yet. */
void hp_contact_check_advance(hp_contact_check *check, const hp_trajectory *trajectory);

#endif
