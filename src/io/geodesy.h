/* From longitude and latitude on WGS 84 to metres. A place has its longitude as x, in degrees. */
#ifndef HP_IO_GEODESY_H
#define HP_IO_GEODESY_H

#include "math/geometry.h"

static inline bool hp_is_place(hp_point place) {
    return fabs(place.y) <= 90 && fabs(place.x) <= 360;
}

/* East and north on the plane that touches the Earth at the origin. */
hp_point hp_to_tangent_plane(hp_point origin, hp_point place);

/* The straight line between two places, m. */
double hp_chord_between(hp_point a, hp_point b);

/* East of a meridian and north of the equator, at UTM's scale. */
hp_point hp_to_transverse_mercator(double meridian, hp_point place);

/* The central meridian of a place's UTM zone. */
double hp_utm_meridian(hp_point place);

#endif
