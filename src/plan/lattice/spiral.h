/* Cubic curvature spirals from the origin, heading along x: Li 2.1.2. */
#ifndef HP_PLAN_LATTICE_SPIRAL_H
#define HP_PLAN_LATTICE_SPIRAL_H

#include <stdbool.h>

typedef struct hp_spiral_ends {
    double start_curvature, x, y, heading, end_curvature;
} hp_spiral_ends;

typedef struct hp_spiral {
    double k[4]; /* Li (9): k[i] multiplies s^i */
    double length;
    double bulge; /* see spiral_newton.h */
} hp_spiral;

bool hp_spiral_solve(const hp_spiral_ends *ends, hp_spiral *solved);

enum { HP_SPIRAL_CELLS = 15 };

/* First guesses (Li, Fig. 6) for a chord of length 1, by the end's bearing and heading. */
typedef struct hp_spiral_table {
    float extra_bulge[HP_SPIRAL_CELLS][HP_SPIRAL_CELLS], length[HP_SPIRAL_CELLS][HP_SPIRAL_CELLS];
} hp_spiral_table;

void hp_spiral_table_fill(hp_spiral_table *table);
void hp_spiral_guess(const hp_spiral_table *table, const hp_spiral_ends *ends, float *bulge,
                     float *length);

#endif
