/* Routes without a pilot: over an occupancy grid, or along the lanes of a map that has none. One
 * router belongs to one thread at a time. On a grid, it allocates nothing after creation. */
#ifndef HAIRPIN_ROUTE_H
#define HAIRPIN_ROUTE_H

#include "hairpin/map.h"
#include "hairpin/settings.h"
#include "hairpin/vehicle.h"

HP_BEGIN_DECLS

typedef struct hp_router_def {
    const hp_map *map;  /* must outlive the router; its walls count too */
    const char *search; /* see hp_search_name; NULL for the default, and over lanes */
    /* Copied. `hybrid` needs one, and tests its footprint. The other searches keep half its width,
     * and route.margin, from anything. */
    const hp_vehicle *vehicle;
    /* With no vehicle, the route is for a disc of this radius, m; 0 is a point. A scaled metre of
     * the settings is then one cell. */
    double radius;
    const hp_settings *settings; /* copied; NULL for the defaults */
    const hp_allocator *allocator;
    uint64_t reserved[8];
} hp_router_def;

/* Start from `{0}`. Positions are of the centre of the body. Only `hybrid` and lanes heed
 * the headings. */
typedef struct hp_route_query {
    hp_point start, goal;
    double start_yaw, goal_yaw;
    bool has_start_yaw; /* else the vehicle starts facing the way that the route leaves */
    bool has_goal_yaw;  /* else any heading will do */
    uint64_t reserved[8];
} hp_route_query;

typedef struct hp_route_point {
    double x, y;
    double yaw;       /* of the body; for the searches over cells, towards the next point */
    double curvature; /* 1/m: `hybrid`, of the rear axle's path; lanes, of the line; else 0 */
    double distance;  /* from the start, m */
    double direction; /* on to the next point: 1 forwards, -1 backwards */
    uint64_t reserved[2];
} hp_route_point;

typedef struct hp_route {
    /* Joined by straight lines. They point into the router, and change with its next search. */
    const hp_route_point *points;
    int count;
    int expansions; /* nodes that the search took from its open list */
    double length;  /* m */
    uint64_t reserved[8];
} hp_route;

typedef struct hp_router hp_router;

HP_API hp_status hp_router_create(const hp_router_def *def, hp_router **router, hp_error *error);
HP_API void hp_router_destroy(hp_router *router);

/* Gives HP_ERROR_INVALID_START or HP_ERROR_NO_ROUTE, with the cause, if there is none. */
HP_API hp_status hp_router_find(hp_router *router, const hp_route_query *query, hp_route *route,
                                hp_error *error);

/* variable-step, dijkstra, astar, jps and hybrid; NULL past the last. The first is the default. */
HP_API const char *hp_search_name(int index);

HP_END_DECLS
#endif
