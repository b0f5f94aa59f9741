/* The route that the planner is on, and how far it has got. */
#ifndef HP_PLAN_FREESPACE_ROUTE_PROGRESS_H
#define HP_PLAN_FREESPACE_ROUTE_PROGRESS_H

#include "plan/freespace/local_path.h"
#include "route/navigator.h"

/* On a road or path the route is the corridor's line, and an arc path is only a detour from it. */
typedef struct hp_route_progress {
    const hp_setup *setup;
    bool in_manoeuvre; /* on a road, but with an arc path of its own, as off the road */
    bool on_arc_path;
    bool leads_to_goal; /* off the road; if not, the arc path is only a way to stop */
    hp_arc_path arc_path;
    hp_arrival arrival;
    int first_arc, next_arc; /* of the present stretch, and of the one after it */
    hp_frame cusp;           /* where the stretch ends */
    hp_reference_line line;  /* the stretch; it has room for as many points as the path for arcs */
    double s;
    int vias_passed;
} hp_route_progress;

/* Takes the memory for an arc path of that capacity, and copies the present one to it if it fits.
 * False when out of memory. */
bool hp_route_progress_reserve(hp_route_progress *self, int capacity, hp_arena *arena);

/* Starts on `path`. It takes that path's memory, and leaves its own in its place. */
void hp_route_progress_follow(hp_route_progress *self, hp_arc_path *path);

/* Finds the scene's start on the present stretch. */
void hp_route_progress_locate(hp_route_progress *self, const hp_scene *scene);

/* The same, but it moves on to the next stretch when that is due. Returns whether it has. */
bool hp_route_progress_advance(hp_route_progress *self, const hp_scene *scene);

/* Without its costmap. `cruise` is the speed that is wanted off the road. */
hp_stretch hp_route_progress_stretch(const hp_route_progress *self, const hp_scene *scene,
                                     double cruise, const char **stop_reason);

/* At rest at the end of the last stretch. */
bool hp_route_progress_is_done(const hp_route_progress *self, const hp_scene *scene);

/* Whether the way ahead comes within half its clearance of one of the costmap's boxes. */
bool hp_route_progress_skirts_box(const hp_route_progress *self, const hp_costmap *costmap);

typedef struct hp_way_check {
    bool obstructed; /* it has lost most of its margin */
    double tight;    /* the length that has less than half its clearance, m */
} hp_way_check;

/* The way ahead against everything on the costmap, as far as a quarter of the work goes. */
hp_way_check hp_route_progress_check(const hp_route_progress *self, const hp_costmap *costmap,
                                     hp_work *work);

void hp_route_progress_draw(const hp_route_progress *self, const hp_scene *scene);

#endif
