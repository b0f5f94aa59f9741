/* Turns the map and the predictions into constraints. */
#ifndef HP_RULES_RULES_H
#define HP_RULES_RULES_H

#include "rules/constraints.h"

/* What the rules remember from cycle to cycle. Start from `{0}`. Places are kept on the map, so
 * that they outlast a change of corridor. */
typedef struct hp_rule_memory {
    double time;
    double stood;     /* how long the vehicle has been at rest, s */
    bool has_stopped; /* at the stop sign whose line is at `stop_place` */
    hp_point stop_place;
    bool gives_way; /* it has begun to stop for a vehicle with priority */
    bool stops_on_yellow;
    hp_point wait_place; /* the exit of the junction at which it has waited `waited`, s */
    double waited;
    int closed_lane; /* which has been blocked for `blocked_for`, s */
    double blocked_for;
} hp_rule_memory;

/* Also brings the prediction into line with the rules: it marks what is parked, and expects a road
 * user who has to give way, and can, to do so. */
void hp_apply_rules(const hp_setup *setup, const hp_waypoint *start, hp_frenet_point frenet,
                    hp_prediction *prediction, hp_rule_memory *memory, hp_constraints *constraints);

#endif
