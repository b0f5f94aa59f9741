/* The shortest forward path of bounded curvature between two poses (Dubins, 1957). */
#ifndef HP_MATH_DUBINS_H
#define HP_MATH_DUBINS_H

#include "math/geometry.h"

typedef struct hp_dubins {
    hp_frame start;
    double curvatures[3], lengths[3];
    double length;
} hp_dubins;

hp_dubins hp_dubins_between(hp_frame from, hp_frame to, double radius);
hp_point hp_dubins_at(const hp_dubins *path, double distance);

#endif
