/* Lu (21) over paths that the vehicle can drive: Newton's method from the seed path, a QP a step.
 */
#ifndef HP_PLAN_FIELD_SMOOTH_PATH_H
#define HP_PLAN_FIELD_SMOOTH_PATH_H

#include "plan/field/seed_path.h"

/* The offset over s, as a cubic spline. */
typedef struct hp_offset_spline {
    double s[HP_PATH_KNOTS + 1];
    hp_jet at[HP_PATH_KNOTS + 1];
    double jerk[HP_PATH_KNOTS]; /* the third derivative after each knot */
} hp_offset_spline;

typedef struct hp_path_smoother hp_path_smoother;

/* NULL if the arena runs out. */
hp_path_smoother *hp_path_smoother_create(hp_arena *arena);

/* It keeps `margin` further from edges and obstacles than the seed path has to. Returns by how much
 * it fails to, m, or INFINITY if there is no path. */
double hp_path_smooth(hp_path_smoother *self, const hp_field_scene *field,
                      const hp_potential_field *potential, const hp_seed_path *seed, double margin,
                      hp_offset_spline *path);

hp_jet hp_offset_spline_at(const hp_offset_spline *path, double s);

#endif
