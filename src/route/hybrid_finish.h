/* What Hybrid A* pays for an arc, and its analytic last stretch to the goal. */
#ifndef HP_ROUTE_HYBRID_FINISH_H
#define HP_ROUTE_HYBRID_FINISH_H

#include "math/reeds_shepp.h"
#include "route/arc_path.h"

typedef struct hp_arc_prices {
    double gears[2];  /* for a metre forwards and a metre backwards; may be INFINITY */
    double cusp;      /* m */
    double full_lock; /* the greatest curvature */
    double steering;  /* for turning the wheels from straight to full lock, m */
} hp_arc_prices;

/* With nothing in the way. `before` has no length at the start. */
static inline double hp_arc_price(const hp_arc_prices *prices, hp_arc before, hp_arc arc) {
    double bend = 0.2 * hp_square(arc.curvature / prices->full_lock);
    double price = fabs(arc.length) * (prices->gears[arc.length < 0] + bend);
    if (before.length * arc.length < 0) return price + prices->cusp;
    return price + prices->steering * fabs(arc.curvature - before.curvature) / prices->full_lock;
}

typedef struct hp_finish {
    hp_curve curve;
    double cost;       /* INFINITY if no curve is both clear and within the limit */
    double unhindered; /* the least price of any curve, clear or not */
} hp_finish;

hp_finish hp_find_finish(const hp_sweep *sweep, const hp_arc_prices *prices, const hp_frame *from,
                         hp_arc arrival, const hp_target *target, double limit);

#endif
