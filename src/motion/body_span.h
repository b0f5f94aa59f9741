/* Where across a corridor the body fits. */
#ifndef HP_MOTION_BODY_SPAN_H
#define HP_MOTION_BODY_SPAN_H

#include "world/corridor.h"
#include "world/vehicle.h"

/* A range of Frenet offsets. */
typedef struct hp_span {
    double right, left;
} hp_span;

/* Less something at each side. One that is too narrow for that shrinks to a point. */
static inline hp_span hp_span_inset(hp_span span, double right, double left) {
    double middle = (span.right + right + span.left - left) / 2;
    return (hp_span){hp_min(span.right + right, middle), hp_max(span.left - left, middle)};
}

/* What two spans share, or else a point between them. */
static inline hp_span hp_span_common(hp_span a, hp_span b) {
    return hp_span_inset((hp_span){hp_max(a.right, b.right), hp_min(a.left, b.left)}, 0, 0);
}

/* The road's narrowest bounds along a body whose centre is at s. */
hp_span hp_road_span(const hp_corridor *corridor, const hp_vehicle *vehicle, double s);

/* The offsets of the centre at which a body that follows the line keeps `margin` from both. */
hp_span hp_body_span(const hp_corridor *corridor, const hp_vehicle *vehicle, double s,
                     double margin);

#endif
