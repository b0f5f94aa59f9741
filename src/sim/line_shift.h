/* How far the reference line was moved off a given path, to make its bends drivable. */
#ifndef HP_SIM_LINE_SHIFT_H
#define HP_SIM_LINE_SHIFT_H

#include "world/setup.h"

typedef struct hp_line_shift {
    double distance; /* the most, m; NaN with no path, or no memory to find out */
    hp_point place;
    bool is_large; /* a user would notice it */
} hp_line_shift;

hp_line_shift hp_measure_line_shift(const hp_setup *setup);

#define HP_LINE_SHIFT_TEXT                                                                         \
    "the reference line lies up to %.2f m from the given path, at (%.1f, %.1f), as the vehicle "   \
    "cannot follow that more closely"

#endif
