/* Lu (21) on a grid of offsets. The least potential at each s on its own jumps from one side of an
 * obstacle to the other, so dynamic programming finds the connected path with the least sum. */
#ifndef HP_PLAN_FIELD_SEED_PATH_H
#define HP_PLAN_FIELD_SEED_PATH_H

#include "plan/field/potential_field.h"

typedef struct hp_seed_path {
    double offsets[HP_PATH_KNOTS + 1];
    double cost;  /* the mean potential along it, with the cost of moving sideways */
    bool blocked; /* even so it meets an obstacle or an edge */
} hp_seed_path;

HP_DECLARE_KERNEL(void, hp_seed_path_find,
                  (const hp_field_scene *field, const hp_potential_field *potential,
                   hp_seed_path *seed));

#endif
