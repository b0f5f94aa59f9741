/* A plane cubic B-spline with evenly spaced knots, fitted by penalised least squares (Eilers and
 * Marx, 1996). */
#ifndef HP_MATH_SPLINE_H
#define HP_MATH_SPLINE_H

#include "math/arena.h"
#include "math/geometry.h"

/* Its parameter runs from 0 to `spans`. */
typedef struct hp_spline {
    hp_point *controls; /* spans + 3 */
    double (*band)[4];  /* room for the normal equations */
    int spans;
} hp_spline;

bool hp_spline_init(hp_spline *spline, int spans, hp_arena *arena);

/* Fits spans + 1 targets, one at each knot. It minimises their weighted squared errors plus the
 * squared third differences of the controls, which leaves steady bends almost alone. A weight w
 * smooths over about w^(-1/6) spans. */
void hp_spline_fit(hp_spline *spline, const hp_point *targets, const double *weights);

/* The point (order 0), or its first or second derivative. */
hp_point hp_spline_at(const hp_spline *spline, double parameter, int order);

#endif
