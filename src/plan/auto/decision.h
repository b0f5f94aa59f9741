/* What the vehicle has decided to do, and what that asks of the search. */
#ifndef HP_PLAN_AUTO_DECISION_H
#define HP_PLAN_AUTO_DECISION_H

#include "motion/margin.h"
#include "plan/behavior.h"

typedef enum hp_maneuver {
    HP_CRUISE,
    HP_FOLLOW,
    HP_STOP_FOR_RULE,
    HP_GIVE_WAY_TO,
    HP_WAIT_TO_PASS,
    HP_PASS
} hp_maneuver;

/* Between two places the vehicle keeps at least as far as `offset` to one side: 1 is left. */
typedef struct hp_lateral_target {
    double from, to; /* s */
    double offset;
    int side;
    double level; /* s from which the body is level with what it passes */
} hp_lateral_target;

/* How the search is to treat one forecast. */
typedef struct hp_treatment {
    float most_margin; /* where the usual one cannot be had, m */
    float standoff;    /* more to leave when stopping behind it, so as to pull out later, m */
    bool passed;       /* a lateral target leads round it, so it is not to be followed */
} hp_treatment;

enum { HP_MAX_TARGETS = 12, HP_MAX_OWN_CONSTRAINTS = 8 };

typedef struct hp_decision {
    hp_maneuver maneuver;
    const char *reason; /* may be NULL */
    bool has_obstacle;
    int64_t obstacle;
    hp_lateral_target targets[HP_MAX_TARGETS];
    int target_count;
    hp_constraint constraints[HP_MAX_OWN_CONSTRAINTS]; /* beyond those of the rules */
    int constraint_count;
    double pass_from, pass_to;      /* s between which the space for passing is open */
    hp_treatment *treatments;       /* one for each forecast */
    double held;                    /* how long something has kept the vehicle at a crawl, s */
    const hp_forecast *cornered_by; /* it is to be passed, but only reversing will do; or NULL */
} hp_decision;

bool hp_decision_init(hp_decision *decision, int capacity, hp_arena *arena);
void hp_update_decision(hp_decision *decision, const hp_scene *scene, const hp_behavior *behavior);

/* Such as "give way to obstacle 7: a sign says to give way". */
void hp_describe_decision(const hp_decision *decision, char *text, size_t size);

/* The margin to plan with: the one to keep, and a little for tracking error. */
static inline hp_margin hp_planning_margin(const hp_setup *setup, hp_obstacle_type type) {
    const float tracking_error = 0.05F; /* m, scaled */
    hp_margin margin = hp_margin_for(setup->vehicle, type);
    margin.least += tracking_error * (float)hp_margin_scale(setup->vehicle);
    margin.most += tracking_error * (float)hp_margin_scale(setup->vehicle);
    return margin;
}

static inline void hp_add_own_constraint(hp_decision *decision, hp_constraint constraint) {
    if (decision->constraint_count < HP_MAX_OWN_CONSTRAINTS)
        decision->constraints[decision->constraint_count++] = constraint;
}

static inline void hp_add_target(hp_decision *decision, hp_lateral_target target) {
    if (decision->target_count < HP_MAX_TARGETS)
        decision->targets[decision->target_count++] = target;
}

#endif
