/* When `auto` leaves the road's stage for a manoeuvre with reversing, and when it goes back: at a
 * U-turn or a corner that is too tight, and wherever the vehicle is stuck against an edge. */
#ifndef HP_PLAN_AUTO_MANOEUVRE_H
#define HP_PLAN_AUTO_MANOEUVRE_H

#include "plan/planner.h"

/* Start from `{0}`. */
typedef struct hp_manoeuvre {
    void *driver; /* `freespace`; NULL where no manoeuvre can be needed */
    int mission_revision;
    bool is_active, has_set_off;
    double blocked_since; /* when the road's stage last could move on, or had a reason to wait */
    double failed_since;
    int failures; /* in a row; each doubles the wait until the next try */
    double next_try;
    hp_point blocked_at; /* where it was at `blocked_since` */
    hp_frame end;        /* the first pose that it may end in */
} hp_manoeuvre;

/* At creation, and after each change of the setup. */
hp_status hp_manoeuvre_renew(hp_manoeuvre *self, const hp_setup *setup, hp_arena *arena,
                             hp_error *error);

/* After a cycle of the road's stage. It may begin one for the next cycle. `cornered_by` is what
 * that stage cannot steer round, or NULL. */
void hp_manoeuvre_consider(hp_manoeuvre *self, const hp_scene *scene,
                           const hp_forecast *cornered_by);

/* False if there is none, or it has just ended, so that the road's stage has to plan. */
bool hp_manoeuvre_plan(hp_manoeuvre *self, const hp_scene *scene, hp_trajectory *trajectory,
                       hp_plan_result *result);

bool hp_manoeuvre_is_searching(const hp_manoeuvre *self);

#endif
