/* The cost of an arc in Hybrid A*, and its analytic expansion to the goal. */
#ifndef HP_ROUTE_HYBRID_FINISH_H
#define HP_ROUTE_HYBRID_FINISH_H

#include "math/reeds_shepp.h"
#include "route/arc_path.h"

typedef struct hp_arc_weights {
    double gears[2];  /* for a metre forwards and a metre backwards; may be INFINITY */
    double cusp;      /* m */
    double full_lock; /* the greatest curvature */
    double steering;  /* for turning the wheels from straight to full lock, m */
} hp_arc_weights;

/* With nothing in the way. `before` has no length at the start. */
static inline double hp_arc_cost(const hp_arc_weights *weights, hp_arc before, hp_arc arc) {
    double bend = 0.2 * hp_square(arc.curvature / weights->full_lock);
    double cost = fabs(arc.length) * (weights->gears[arc.length < 0] + bend);
    if (before.length * arc.length < 0) return cost + weights->cusp;
    return cost + weights->steering * fabs(arc.curvature - before.curvature) / weights->full_lock;
}

typedef struct hp_finish {
    hp_curve curve;
    double cost;       /* INFINITY if no curve is both clear and within the limit */
    double unhindered; /* the least cost of any curve, clear or not */
} hp_finish;

hp_finish hp_find_finish(const hp_arc_checker *checker, const hp_arc_weights *weights,
                         const hp_frame *from, hp_arc arrival, const hp_target *target,
                         double limit, hp_work *work);

#endif
