#include "plan/lattice/spiral.h"

#include "math/scalar.h"

#define REAL double
#define SCALAR double
#define SINCOS(angle, sine, cosine) (*(sine) = sin(angle), *(cosine) = cos(angle))
#include "plan/lattice/spiral_newton.h"

static const double bearing_step = 0.2, heading_step = 0.4;
static const int middle_cell = HP_SPIRAL_CELLS / 2;

/* Exact in the limit of small angles. */
static double small_angle_bulge(const hp_spiral_ends *ends, double bearing, double length) {
    return 30 * (bearing - ends->heading / 2 -
                 (ends->start_curvature - ends->end_curvature) * length / 12);
}

bool hp_spiral_solve(const hp_spiral_ends *ends, hp_spiral *solved) {
    double chord = hypot(ends->x, ends->y);
    spiral path = {ends->start_curvature,
                   ends->x,
                   ends->y,
                   ends->heading,
                   ends->end_curvature,
                   small_angle_bulge(ends, atan2(ends->y, ends->x), chord),
                   chord};
    bool met = false;
    for (int i = 0; i < 20 && !met; i++) met = spiral_improve(&path) < hp_square(1e-10 * chord);
    double length = path.length;
    double first = ends->start_curvature * length;
    double last = ends->end_curvature * length;
    *solved = (hp_spiral){{ends->start_curvature,
                           2 * (3 * path.heading - 2 * first - last + path.bulge) / pow(length, 2),
                           3 * (first + last - 2 * path.heading - 2 * path.bulge) / pow(length, 3),
                           4 * path.bulge / pow(length, 4)},
                          length,
                          path.bulge};
    return met && length > 0 && length < 4 * chord;
}

void hp_spiral_table_fill(hp_spiral_table *table) {
    for (int i = 0; i < HP_SPIRAL_CELLS; i++) {
        for (int j = 0; j < HP_SPIRAL_CELLS; j++) {
            double bearing = (i - middle_cell) * bearing_step;
            hp_spiral_ends ends = {0, cos(bearing), sin(bearing), (j - middle_cell) * heading_step,
                                   0};
            hp_spiral solved;
            bool found = hp_spiral_solve(&ends, &solved);
            table->extra_bulge[i][j] =
                found ? (float)(solved.bulge - small_angle_bulge(&ends, bearing, 1)) : 0;
            table->length[i][j] = found ? (float)solved.length : 1;
        }
    }
}

void hp_spiral_guess(const hp_spiral_table *table, const hp_spiral_ends *ends, float *bulge,
                     float *length) {
    double bearing = atan2(ends->y, ends->x);
    int i = (int)hp_clamp(bearing / bearing_step + middle_cell + 0.5, 0, HP_SPIRAL_CELLS - 1);
    int j = (int)hp_clamp(ends->heading / heading_step + middle_cell + 0.5, 0, HP_SPIRAL_CELLS - 1);
    *length = table->length[i][j] * (float)sqrt(ends->x * ends->x + ends->y * ends->y);
    *bulge = table->extra_bulge[i][j] + (float)small_angle_bulge(ends, bearing, *length);
}
