/* A route that a vehicle can drive: arcs of its rear axle, and what they cost on a costmap. */
#ifndef HP_ROUTE_ARC_PATH_H
#define HP_ROUTE_ARC_PATH_H

#include "hairpin/settings.h"
#include "math/arc.h"
#include "motion/margin.h"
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

static inline void hp_arc_path_restart(hp_arc_path *path, hp_frame start) {
    path->start = path->end = start;
    path->count = 0;
}

/* False if it is full. */
bool hp_arc_path_add(hp_arc_path *path, hp_arc arc);
bool hp_arc_path_add_all(hp_arc_path *path, const hp_arc *arcs, int count);

double hp_arc_path_length(const hp_arc_path *path);
bool hp_arc_path_reverses(const hp_arc_path *path);

/* The first arc after `first` that runs the other way, or the count. */
int hp_arc_path_next_cusp(const hp_arc_path *path, int first);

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

/* The gap that a route leaves to an obstacle wherever it can: the margin, and a fifth more for the
 * error in following it. */
static inline double hp_obstacle_gap(const hp_vehicle *vehicle) {
    return 1.2 * hp_margin_for(vehicle, HP_OBSTACLE_CAR).least;
}

/* Losing a tenth of that gap along a car is worth a detour of about 25 m. */
enum { HP_INTRUSION_WEIGHT = 30 };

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
    int exact_work; /* of an exact check */
    /* What a metre costs at an obstacle's side, in metres. It falls evenly to 0 at hp_obstacle_gap.
     */
    double intrusion_weight;
} hp_arc_checker;

/* A `tight` one steers harder, with less margin. */
hp_arc_checker hp_arc_checker_make(const hp_costmap *costmap, const hp_vehicle *vehicle,
                                   const hp_route_settings *settings, const hp_frame *start,
                                   const hp_target *target, bool tight);

/* To this share of route.margin. */
void hp_arc_checker_set_margin(hp_arc_checker *checker, double share, const hp_frame *start,
                               const hp_target *target);

/* The arc's length with its clearance cost, or INFINITY if the body comes within its margin. */
double hp_check_arc(const hp_arc_checker *checker, const hp_frame *from, hp_arc arc, hp_work *work);

/* About how far the body is from anything, m. */
double hp_body_gap(const hp_grid *grid, const hp_vehicle *vehicle, const hp_frame *axle);

/* The heading nearest to that in which a line leaves its start, at which the body fits there. */
double hp_leaving_yaw(const hp_costmap *costmap, const hp_vehicle *vehicle, const hp_point *points,
                      int count);

/* Straightens an arc path and widens its bends, wherever that is cheaper. The ends and the cusps
 * stay. Start from `{0}`. */
typedef struct hp_relaxation {
    int pass;
    bool has_begun; /* this pass, in which the path is copied to the spare one in stretches */
    int arc;        /* the next to be copied */
    double left;    /* of it, m */
    int first;      /* the first arc of the present stretch, in the copy */
    hp_frame from;  /* where that starts */
    double room;    /* that the stretch has left, m */
} hp_relaxation;

/* True once it is done. `spare` is as large as `path`, and the two may swap their arcs. */
bool hp_relaxation_advance(hp_relaxation *self, hp_arc_path *path, hp_arc_path *spare,
                           const hp_arc_checker *checker, hp_work *work);

/* Adds the arcs that a vehicle drives when it steers forwards along a line, by pure pursuit. */
typedef struct hp_pursuit {
    const hp_point *points;
    int count, next;
    double curvature;
    int steps;
    double longest; /* that the path may become, m */
    bool arrived;   /* at the target, without touching anything */
} hp_pursuit;

hp_pursuit hp_pursuit_begin(const hp_point *points, int count, double curvature,
                            const hp_vehicle *vehicle);

/* True once it has arrived or failed. */
bool hp_pursuit_advance(hp_pursuit *self, hp_arc_path *path, const hp_target *target,
                        const hp_arc_checker *checker, hp_work *work);

#endif
