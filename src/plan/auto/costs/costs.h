/* The list of costs. A cost is one file of this folder, named in costs.def. With HP_COST defined,
 * the file gives its name, label, kind and weight; without, its function for the kernel. */
#ifndef HP_PLAN_AUTO_COSTS_COSTS_H
#define HP_PLAN_AUTO_COSTS_COSTS_H

/* The order of the failures' weights, and of missing the goal. A second of ordinary driving costs 1
 * or less, so no gain in time or comfort buys any of them. */
#define HP_GOAL_WEIGHT 300.0F
#define HP_MARGIN_WEIGHT 340.0F
#define HP_RULE_WEIGHT 500.0F
#define HP_STOP_WEIGHT 800.0F
#define HP_COLLISION_WEIGHT 2000.0F

/* Of squared acceleration, for each second, as in Kim (16). */
#define HP_EFFORT_WEIGHT 0.1F

/* For each second at a standstill. The search also uses it to tell when another lane is better. */
#define HP_SLOWNESS_WEIGHT 3.0F

/* The share of HP_RULE_WEIGHT for a rule that a deadline may outweigh. */
#define HP_OPTIONAL_RULE_SHARE 0.1F

typedef enum hp_cost_kind {
    HP_RATE,             /* for each second */
    HP_LASTING_RATE,     /* the same, and taken to go on after the horizon */
    HP_EVENT,            /* once, at the step that has it */
    HP_FAILURE,          /* the worst step counts, and the others hardly */
    HP_OBSTACLE_RATE,    /* for each second, summed over the obstacles */
    HP_OBSTACLE_FAILURE, /* of the worst obstacle at the worst step */
    HP_FINAL             /* of the last state, for what will come after it */
} hp_cost_kind;

#define HP_IS_FAILURE(kind) ((kind) == HP_FAILURE || (kind) == HP_OBSTACLE_FAILURE)
#define HP_IS_OF_OBSTACLE(kind) ((kind) == HP_OBSTACLE_RATE || (kind) == HP_OBSTACLE_FAILURE)

enum {
#define HP_COST(name, label, kind, weight) HP_COST_##name,
#include "plan/auto/costs/costs.def"
#undef HP_COST
    HP_COST_COUNT
};

/* HP_WORST_name numbers the failures alone: after any other cost, the count steps back. */
enum {
#define HP_COST(name, label, kind, weight)                                                         \
    HP_WORST_##name, HP_AFTER_##name = HP_WORST_##name - !HP_IS_FAILURE(kind),
#include "plan/auto/costs/costs.def"
#undef HP_COST
    HP_FAILURE_COUNT
};

#endif
