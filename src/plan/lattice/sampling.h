#ifndef HP_PLAN_LATTICE_SAMPLING_H
#define HP_PLAN_LATTICE_SAMPLING_H

#include "plan/behavior.h"
#include "plan/lattice/candidates.h"
#include "plan/lattice/spiral.h"

/* Fills all that the kernels read: the road, the end states, the profiles and the goal.
 * `last_speed` is the top speed of the profile chosen last. */
void hp_candidates_sample(hp_candidate_set *set, const hp_scene *scene, const hp_behavior *behavior,
                          const hp_spiral_table *table, double last_speed);

#endif
