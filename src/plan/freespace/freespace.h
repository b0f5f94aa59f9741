/* Planner `freespace` as a part of `auto`: it drives a manoeuvre on a road, with reversing. Plan
 * and renew it through hp_freespace_planner. */
#ifndef HP_PLAN_FREESPACE_FREESPACE_H
#define HP_PLAN_FREESPACE_FREESPACE_H

#include "plan/planner.h"
#include "route/navigator.h"

typedef enum hp_manoeuvre_stage {
    HP_MANOEUVRE_SEARCHING,
    HP_MANOEUVRE_FAILED, /* it has found no way so far */
    HP_MANOEUVRE_UNDER_WAY,
    HP_MANOEUVRE_LAST_STRETCH, /* forwards, with no cusp to come */
    HP_MANOEUVRE_ENDED
} hp_manoeuvre_stage;

/* Its costmap is only a few lengths of the vehicle across. */
hp_status hp_freespace_create_for_manoeuvres(const hp_setup *setup, hp_arena *arena, void **self,
                                             hp_error *error);

/* To the first of these poses of the body that it can reach. The rules' constraints are the
 * caller's to heed. */
void hp_freespace_begin_manoeuvre(void *self, const hp_frame ends[HP_DETOUR_ENDS]);

/* While it is held, the vehicle stays at rest. */
void hp_freespace_hold(void *self, bool held);

hp_manoeuvre_stage hp_freespace_manoeuvre_stage(const void *self);

/* Of the rear axle, once it is under way. */
const hp_arc_path *hp_freespace_route(const void *self);

#endif
