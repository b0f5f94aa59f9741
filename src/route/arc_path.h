/* A route that a vehicle can drive: arcs of its rear axle, and what they cost on a costmap. */
#ifndef HP_ROUTE_ARC_PATH_H
#define HP_ROUTE_ARC_PATH_H

#include "hairpin/settings.h"
#include "math/arc.h"
#include "route/costmap.h"
#include "world/vehicle.h"

typedef struct hp_arc_path {
    hp_frame start, end;
    hp_arc *arcs;
    int count, capacity;
} hp_arc_path;

static inline hp_arc_path hp_arc_path_make(int capacity, hp_arena *arena) {
    return (hp_arc_path){.arcs = HP_NEW(arena, hp_arc, capacity), .capacity = capacity};
}

static inline void hp_arc_path_restart(hp_arc_path *arc_path, hp_frame start) {
    arc_path->start = arc_path->end = start;
    arc_path->count = 0;
}

/* False if it is full. */
bool hp_arc_path_add(hp_arc_path *arc_path, hp_arc arc);
bool hp_arc_path_add_all(hp_arc_path *arc_path, const hp_arc *arcs, int count);

double hp_arc_path_length(const hp_arc_path *arc_path);
bool hp_arc_path_reverses(const hp_arc_path *arc_path);

/* The first arc after `first` that runs the other way, or the count. */
int hp_arc_path_next_cusp(const hp_arc_path *arc_path, int first);

static inline hp_frame hp_axle_of(const hp_vehicle *vehicle, double x, double y, double yaw) {
    hp_frame body = hp_frame_at(x, y, yaw);
    return hp_frame_ahead(&body, -vehicle->rear_axle);
}

static inline hp_point hp_center_of(const hp_vehicle *vehicle, const hp_frame *axle) {
    return hp_moved(axle->origin, axle->axis, vehicle->rear_axle);
}

static inline hp_box hp_body_over(const hp_vehicle *vehicle, const hp_frame *axle, double margin) {
    return (hp_box){{hp_center_of(vehicle, axle), axle->axis},
                    vehicle->length / 2 + margin,
                    vehicle->width / 2 + margin};
}

/* Where an arc path should end. */
typedef struct hp_target {
    hp_frame body; /* the centre, and the heading if there is one */
    bool has_heading;
    double tolerance; /* without a heading, how near is near enough, m */
    hp_arc onward;    /* what will follow, if that is known; else it has no length */
} hp_target;

/* The margin and the steering limit for one leg of a route. */
typedef struct hp_arc_checker {
    const hp_costmap *costmap;
    const hp_vehicle *vehicle;
    const hp_route_settings *settings;
    double curvature; /* the most that it may steer */
    double margin;
    struct {
        hp_point center;
        double margin; /* less than the rest where the body there is close to something */
    } ends[2];
} hp_arc_checker;

/* A `tight` one steers harder, with less margin. */
hp_arc_checker hp_arc_checker_make(const hp_costmap *costmap, const hp_vehicle *vehicle,
                                   const hp_route_settings *settings, const hp_frame *start,
                                   const hp_target *target, bool tight);

/* The arc's length with its clearance cost, or INFINITY if the body comes within its margin. */
double hp_check_arc(const hp_arc_checker *checker, const hp_frame *from, hp_arc arc);

/* About how far the body is from anything, m. */
double hp_body_gap(const hp_grid *grid, const hp_vehicle *vehicle, const hp_frame *axle);

/* The heading nearest to that in which a line leaves its start, at which the body fits there. */
double hp_leaving_yaw(const hp_costmap *costmap, const hp_vehicle *vehicle, const hp_point *points,
                      int count);

/* Straightens an arc path and widens its bends, wherever that is cheaper. The ends and the cusps
 * stay. `spare` is as large as `arc path`, and the two may swap their arcs. */
void hp_arc_path_relax(hp_arc_path *arc_path, hp_arc_path *spare, const hp_arc_checker *checker);

/* Adds the arcs that a vehicle drives when it steers forwards along a line to the target. False if
 * it would touch something, or miss. */
bool hp_arc_path_pursue(hp_arc_path *arc_path, double curvature, const hp_point *points, int count,
                        const hp_target *target, const hp_arc_checker *checker);

#endif
