/* Robust locally weighted regression of a path (Du III-B). */
#ifndef HP_ROUTE_SMOOTHING_H
#define HP_ROUTE_SMOOTHING_H

#include "math/work.h"
#include "world/grid.h"

typedef struct hp_smoothing {
    double spacing;        /* of the result, m */
    double bandwidth;      /* l in Du (15), m */
    double outlier_factor; /* κ in Du (20) */
    const hp_grid *grid;   /* the bandwidth narrows wherever the result would come ... */
    double clearance;      /* ... this near to a blocked cell, m */
} hp_smoothing;

typedef struct hp_smoother {
    hp_point *points; /* the result */
    int count, capacity;
    struct hp_smoothed_point *samples;
    hp_smoothing how;
    enum { HP_SMOOTH_RESIDUALS, HP_SMOOTH_ROBUSTLY, HP_SMOOTH_NARROW } stage;
    int next;      /* sample */
    bool narrowed; /* in this round */
} hp_smoother;

bool hp_smoother_init(hp_smoother *smoother, int capacity, hp_arena *arena);

double hp_polyline_length(const hp_point *points, int count);

static inline double hp_smoothed_count(double length, double spacing) {
    return ceil(length / spacing) + 2;
}

/* The ends stay where they are. False if the result would not fit. */
bool hp_smooth_begin(hp_smoother *smoother, const hp_point *corners, int count,
                     const hp_smoothing *how);

/* True once it is done. */
bool hp_smooth_advance(hp_smoother *smoother, hp_work *work);

#endif
