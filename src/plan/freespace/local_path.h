/* One cycle's path: an offset from the route at evenly spaced stations. Everything here is of the
 * rear axle and in the direction of travel, so backing looks the same as driving forwards. */
#ifndef HP_PLAN_FREESPACE_LOCAL_PATH_H
#define HP_PLAN_FREESPACE_LOCAL_PATH_H

#include "motion/margin.h"
#include "plan/planner.h"
#include "route/costmap.h"

enum { HP_STATIONS = 320, HP_MAX_BOUNDARIES = 32 };

/* The part of the route that is being driven, up to its next change of direction. */
typedef struct hp_stretch {
    const hp_reference_line *line;
    bool reverse;
    bool is_corridor;          /* the line is the corridor's, so it is for the centre of the body */
    double s;                  /* of the vehicle */
    double stop;               /* s at which to be at rest */
    double speed;              /* wanted */
    double slow_from;          /* s from which ... */
    double slow_speed;         /* ... the speed must be at most this */
    const hp_costmap *costmap; /* what the route was planned around; NULL on the corridor */
    const int64_t *known;      /* the obstacles that are its boxes */
} hp_stretch;

/* The space that an obstacle takes from the vehicle, in the Frenet frame of the route. */
typedef struct hp_boundary {
    double from, to;    /* s at which the vehicle would be alongside */
    double right, left; /* d of the obstacle's sides */
    double side;        /* on which to pass: 1 is left, and 0 neither */
    bool moves, oncoming;
} hp_boundary;

typedef struct hp_station {
    hp_reference_point on;
    double descent; /* the offset that the field gives */
    double offset;  /* smoothed */
    double heading, curvature;
    double limit; /* speed */
} hp_station;

typedef struct hp_local_path {
    double first, spacing; /* s of station 0, and between stations */
    int count;
    hp_station stations[HP_STATIONS];
    hp_boundary boundaries[HP_MAX_BOUNDARIES];
    int boundary_count;
    double minimum; /* s of the field's first local minimum; INFINITY for none */
    /* The last s, up to two lengths ahead, with less than the margin to an obstacle; or -INFINITY.
     */
    double squeezed_until;
} hp_local_path;

/* What one cycle plans for. A `careful` path follows the route more exactly, and so more slowly,
 * and does not swerve for anything that moves. */
typedef struct hp_local_task {
    const hp_scene *scene;
    const hp_stretch *stretch;
    const hp_local_path *last; /* may have no stations */
    bool careful;
    double tracking_margin; /* hp_tracking_margin, m */
} hp_local_task;

static inline double hp_station_s(const hp_local_path *path, int index) {
    return path->first + index * path->spacing;
}

/* Between stations; without `on`. */
hp_station hp_station_at(const hp_local_path *path, double s);

/* From the rear axle to the centre of the body, along the travel. */
static inline double hp_body_lead(const hp_local_task *task) {
    return (task->stretch->reverse ? -1 : 1) * task->scene->setup->vehicle->rear_axle;
}

static inline bool hp_is_standing(const hp_forecast *forecast) {
    float slow = 0.06F * sqrtf(forecast->boxes[forecast->first].half_length);
    return forecast->stands || (forecast->first == 0 && fabsf(forecast->boxes[0].speed) < slow &&
                                fabsf(forecast->boxes[forecast->last].speed) < slow);
}

/* Whether it is a person in a yard. On a road, Du's planner keeps its own margin from everything.
 */
static inline bool hp_keeps_margin_from(const hp_scene *scene, const hp_forecast *forecast) {
    return hp_is_vulnerable(forecast->obstacle.type) &&
           hp_corridor_is_off_road(scene->setup->corridor);
}

/* What an obstacle takes up at a step. Off the road, a person has their margin around them. */
hp_box hp_keep_out_box(const hp_scene *scene, const hp_forecast *forecast, int step);

/* The costmap's box for an obstacle that still stands there, or -1. */
int hp_known_box(const hp_costmap *costmap, const int64_t *known, const hp_scene *scene,
                 const hp_forecast *forecast);

/* From the side of the body to the nearest thing that the route knows of, m. */
double hp_side_gap(const hp_local_task *task, const hp_frame *on, double s, double offset);

void hp_find_boundaries(const hp_local_task *task, hp_local_path *path);

/* Up to the s `settled`, the last cycle's descent stays. */
void hp_descend_field(const hp_local_task *task, double settled, hp_local_path *path);

/* Those two, then smoothing, and the limits of speed. */
void hp_lay_local_path(const hp_local_task *task, hp_local_path *path);

void hp_draw_field(const hp_local_task *task, const hp_local_path *path);

#endif
