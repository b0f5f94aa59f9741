/* A mission's route off the road: through its vias to a goal, as arcs that the vehicle can drive.
 * Each leg is Du's smoothed route if the vehicle can follow that, and else Hybrid A*'s. */
#ifndef HP_ROUTE_NAVIGATOR_H
#define HP_ROUTE_NAVIGATOR_H

#include "hairpin/mission.h"
#include "route/grid_route.h"
#include "route/hybrid.h"

enum { HP_DETOUR_ENDS = 3 };

typedef struct hp_arrival {
    int goal;       /* an index into the mission's */
    double run_out; /* how far the path runs on past a goal that is to be passed at speed, m */
    bool by_hybrid; /* in any leg */
} hp_arrival;

/* The search for one leg. */
typedef struct hp_leg_search {
    enum { HP_LEG_GRID, HP_LEG_PURSUIT, HP_LEG_RELAX, HP_LEG_HYBRID, HP_LEG_ENDED } stage;
    hp_target target;
    hp_arc_checker checker;
    hp_pursuit pursuit;
    hp_relaxation relaxation;
} hp_leg_search;

/* The search for a whole route. */
typedef struct hp_route_search {
    const hp_mission *mission;
    hp_arc_path *path;
    double curvature; /* at the end of the path that it was given */
    hp_hybrid_effort effort;
    /* A gate is the start of the straight by which a narrow goal is approached. */
    enum { HP_TO_VIA, HP_TO_GATE, HP_TO_GOAL, HP_TO_DETOUR_END, HP_TO_MANOEUVRE_END } purpose;
    int via;
    int tries;          /* of goals' shapes, or of a detour's ends */
    double distance;    /* to the last shape that was tried */
    hp_arc_path before; /* the path up to the last via */
    hp_target goal;
    hp_frame detour_ends[HP_DETOUR_ENDS];
    hp_leg_search leg;
    hp_status status; /* these three are the result */
    hp_error error;
    hp_arrival arrival;
} hp_route_search;

/* It points into itself, so it stays where it was made. */
typedef struct hp_navigator {
    const hp_vehicle *vehicle;
    const hp_drive_settings *drive;
    hp_route_settings settings;
    hp_costmap costmap;
    hp_grid_router cells;
    hp_hybrid hybrid;
    int arc_capacity; /* that its arc paths need */
    hp_route_search search;
} hp_navigator;

/* Over the map's grid, or else over the area around the mission. With no mission it is a small one
 * for detours, whose costmap reaches `detour_radius` from where the caller moves it to. NULL when
 * out of memory. */
hp_navigator *hp_navigator_create(const hp_map *map, const hp_mission *mission,
                                  double detour_radius, const hp_vehicle *vehicle,
                                  const hp_settings *settings, hp_arena *arena);

/* Whether its costmap has room for another mission on the same map. */
bool hp_navigator_covers(const hp_navigator *navigator, const hp_mission *mission);

/* Fails if a via, or every goal, is outside the map or in an occupied place of it. */
hp_status hp_navigator_check(const hp_navigator *navigator, const hp_mission *mission,
                             hp_error *error);

/* Begins to carry `path` on from `first_via` to the nearest goal that it can reach. `curvature` is
 * how the vehicle steers at the path's end. */
void hp_navigator_begin(hp_navigator *navigator, const hp_mission *mission, int first_via,
                        double curvature, hp_hybrid_effort effort, hp_arc_path *path);

/* The same, to the first of these poses of the body that it can reach. */
void hp_navigator_begin_detour(hp_navigator *navigator, const hp_frame ends[HP_DETOUR_ENDS],
                               hp_hybrid_effort effort, hp_arc_path *path);

/* The same with reversing, and with a turn in the road where the ends face the other way. */
void hp_navigator_begin_manoeuvre(hp_navigator *navigator, const hp_frame ends[HP_DETOUR_ENDS],
                                  hp_arc_path *path);

/* True once navigator->search has the result. */
bool hp_navigator_advance(hp_navigator *navigator, hp_work *work);

/* Adds as much of a straight as is clear, up to `length`. Returns how much. */
double hp_run_on(const hp_navigator *navigator, hp_arc_path *path, double length);

#endif
