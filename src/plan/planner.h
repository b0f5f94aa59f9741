/* What a planner is given, and what it returns. */
#ifndef HP_PLAN_PLANNER_H
#define HP_PLAN_PLANNER_H

#include "rules/constraints.h"

/* One planning cycle. */
typedef struct hp_scene {
    const hp_setup *setup;
    const hp_state *measured;
    /* The first point of the new plan: the last plan's point for this moment, or the measured
     * state after a large error. */
    hp_waypoint start;
    hp_frenet_point frenet;        /* of `start` */
    const hp_trajectory *previous; /* the plan being followed; NULL when `start` is measured */
    bool overruled;                /* the guard replaced the planner's last trajectory */
    /* What changes of corridor since the planner's last cycle have added to the Frenet coordinates
     * of places near the vehicle. */
    hp_frenet_point frenet_shift;
    int64_t work_spent; /* on routing in this cycle, in the units of math/work.h */
    const hp_prediction *prediction;
    const hp_constraints *constraints;
    const hp_recorder *recorder; /* never NULL; see plan/draw.h */
} hp_scene;

typedef struct hp_plan_result {
    bool found;
    /* The planner has had hp_guard_check pass this very trajectory, so it is not checked twice. */
    bool checked;
    const char *reason; /* why it found nothing, or why it is stopping; may be NULL */
} hp_plan_result;

typedef struct hp_planner {
    const char *name;
    /* Takes all its memory from the arena. */
    hp_status (*create)(const hp_setup *setup, hp_arena *arena, void **self, hp_error *error);
    /* How far ahead it wants predictions, s. */
    double (*horizon)(const hp_settings *settings);
    /* Writes waypoints HP_STEP apart from scene->start, normally for 3 s or more. */
    hp_plan_result (*plan)(void *self, const hp_scene *scene, hp_trajectory *trajectory);
    /* May be NULL. Called between cycles, after a change of map, mission or settings, with the
     * arena that `create` had. The corridor's speeds are not yet final. If it fails, it leaves its
     * state as it was, and the pilot takes the change back. */
    hp_status (*renew)(void *self, const hp_setup *setup, hp_arena *arena, hp_error *error);
    /* Whether a search for a route is unfinished, so that it wants the next cycle soon. A planner
     * that has this function finds its own route off the road after a change. */
    bool (*is_searching)(const void *self);
    /* Whether it has left its lane on purpose, and will come back to the route. May be NULL. */
    bool (*is_manoeuvring)(const void *state);
} hp_planner;

/* NULL past the last. */
const hp_planner *hp_planner_at(int index);

#endif
