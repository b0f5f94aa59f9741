/* The short-term stage: a control sequence and small changes to it, driven finely and ranked. */
#ifndef HP_PLAN_AUTO_REFINEMENTS_H
#define HP_PLAN_AUTO_REFINEMENTS_H

#include "plan/auto/batch.h"

enum { HP_REFINEMENTS = HP_MAX_WIDTH };

/* A step of every refinement. */
typedef struct hp_refined_step {
    float speed[HP_REFINEMENTS], accel[HP_REFINEMENTS], curvature[HP_REFINEMENTS];
    float x[HP_REFINEMENTS], y[HP_REFINEMENTS];
} hp_refined_step;

typedef struct hp_refinements {
    hp_control_sequence sequences[HP_REFINEMENTS];
    hp_refined_step steps[HP_AUTO_STEPS + 1];
    hp_batch batch;              /* at the end */
    hp_cost_totals totals;       /* only while the recorder draws */
    float ranks[HP_REFINEMENTS]; /* HP_TOTAL_COST, and a little against any change */
} hp_refinements;

/* The first is `base` itself, and the second is `rival` unless that is NULL. `cycle` picks which
 * stretch of time the others change. */
void hp_drive_refinements(hp_refinements *refinements, const hp_context *context,
                          const hp_rollout_state *start, const hp_control_sequence *base,
                          const hp_control_sequence *rival, int cycle);

/* The best of those whose rank is finite, or -1. */
int hp_best_refinement(const hp_refinements *refinements);

void hp_refinement_trajectory(const hp_refinements *refinements, const hp_scene *scene, int index,
                              hp_trajectory *trajectory);

#endif
