/* The route that the planner is on, how far it has got, and routing again. */
#ifndef HP_PLAN_FREESPACE_ROUTE_PROGRESS_H
#define HP_PLAN_FREESPACE_ROUTE_PROGRESS_H

#include "plan/freespace/local_path.h"
#include "route/navigator.h"

/* On a road or path the route is the corridor's line, and an arc path is only a detour from it. */
typedef struct hp_route_progress {
    const hp_setup *setup;
    hp_navigator navigator;
    int64_t known[HP_COSTMAP_BOXES]; /* the obstacle that each of the costmap's boxes is */
    bool on_arc_path;
    hp_arc_path arc_path, spare;
    hp_arrival arrival;
    int first_arc, next_arc; /* of the present stretch, and of the one after it */
    hp_frame cusp;           /* where the stretch ends */
    hp_reference_line line;  /* the stretch */
    int line_capacity;
    double s;
    int vias_passed;
} hp_route_progress;

bool hp_route_progress_init(hp_route_progress *self, const hp_setup *setup, hp_arena *arena);

/* Moves on to the scene's start. Returns whether that is on a new stretch. */
bool hp_route_progress_advance(hp_route_progress *self, const hp_scene *scene);

hp_stretch hp_route_progress_stretch(const hp_route_progress *self, const hp_scene *scene,
                                     const char **stop_reason);

/* At rest at the end of the last stretch. */
bool hp_route_progress_is_done(const hp_route_progress *self, const hp_scene *scene);

/* Adds the standing obstacles to the costmap, and removes those that have gone. Returns whether
 * anything changed. */
bool hp_route_progress_learn(hp_route_progress *self, const hp_scene *scene);

/* Whether the whole arc path still keeps half its margin, and does not skirt any obstacle. */
bool hp_route_progress_is_clear(const hp_route_progress *self);

/* The new route begins with as much of `braking` as the vehicle needs to slow down. `blocked` is
 * the s that a detour has to get past. If there is none, the old route stays. */
bool hp_route_progress_reroute(hp_route_progress *self, const hp_scene *scene,
                               const hp_trajectory *braking, double blocked);

void hp_route_progress_draw(const hp_route_progress *self, const hp_scene *scene);

#endif
