/* What the planner knows of the ground, and the search for a new route over it. A search is spread
 * over cycles, while the vehicle slows towards the place from which it starts. */
#ifndef HP_PLAN_FREESPACE_REROUTING_H
#define HP_PLAN_FREESPACE_REROUTING_H

#include "math/pool.h"
#include "plan/freespace/route_progress.h"
#include "route/obstacle_layer.h"

typedef struct hp_rerouter {
    const hp_setup *setup;
    hp_pool_pair memory;
    hp_navigator *navigator;
    /* What the navigator was made for. */
    bool off_road;
    bool for_manoeuvres;
    int map_revision, mission_revision;
    hp_route_settings settings;
    bool map_has_changed;            /* since the first route */
    int64_t known[HP_COSTMAP_BOXES]; /* the obstacle that each of the costmap's boxes is */
    hp_obstacle_layer layer;
    int searched_version; /* of the costmap, when the last search began */
    enum { HP_REROUTE_IDLE, HP_REROUTE_WAITING, HP_REROUTE_SEARCHING } stage;
    hp_arc_path path;    /* the new route ... */
    hp_arc_path lead_in; /* ... and its beginning, in the same memory */
    int lead_in_vias;    /* passed by the end of that */
    double curvature;
    hp_frame detour_ends[HP_DETOUR_ENDS];
    bool was_restarted; /* a new map has cut a search short, and none has ended since */
    bool has_forgotten; /* the obstacles out of sight, in this search */
} hp_rerouter;

typedef enum hp_reroute_result {
    HP_REROUTE_PENDING,
    HP_REROUTE_FOUND,
    HP_REROUTE_FAILED
} hp_reroute_result;

/* Starts `progress` on the corridor's route. */
hp_status hp_rerouter_init(hp_rerouter *self, hp_route_progress *progress, const hp_setup *setup,
                           bool for_manoeuvres, hp_arena *arena, hp_error *error);

/* After a change of the setup. If it fails, neither has changed. */
hp_status hp_rerouter_renew(hp_rerouter *self, hp_route_progress *progress, hp_error *error);

/* Call it every cycle: brings the costmap up to date with the sensors, with half of the work. */
void hp_rerouter_sense(hp_rerouter *self, const hp_scene *scene, hp_work *work);

/* Adds the standing obstacles to the costmap, and removes those that have gone. Returns whether
 * anything has changed since the last search. */
bool hp_rerouter_learn(hp_rerouter *self, const hp_scene *scene);

/* Lays as much of `braking` into self->path as the vehicle needs to slow down after `spare_time`.
 * Returns its length. */
double hp_rerouter_lead_in(hp_rerouter *self, const hp_route_progress *progress,
                           const hp_trajectory *braking, double spare_time);

/* Begins a search from the end of that. `blocked` is the s that a detour has to get past; a
 * manoeuvre has its ends already. */
void hp_rerouter_begin(hp_rerouter *self, const hp_route_progress *progress, const hp_scene *scene,
                       double blocked);

/* Once it has found a route, that is self->path. */
hp_reroute_result hp_rerouter_advance(hp_rerouter *self, const hp_scene *scene, hp_work *work);

#endif
