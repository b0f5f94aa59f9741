/* Shows the recorder why planner `auto` did what it did. */
#ifndef HP_PLAN_AUTO_EXPLAIN_H
#define HP_PLAN_AUTO_EXPLAIN_H

#include "plan/auto/refinements.h"

/* The decision, the stops, the refinements, and the costs of the chosen one and of the runner-up.
 * `stop_reason` is NULL unless the plan stops. */
void hp_explain_plan(const hp_context *context, const hp_refinements *refinements, int chosen,
                     const char *stop_reason);

/* The label of a rollout's worst failure, if that rules it out; else NULL. */
const char *hp_worst_failure(const hp_batch *batch, int slot);

#endif
