/* Giving way to someone on foot, for the rules that decide how much of the road is theirs. */
#ifndef HP_RULES_PEDESTRIANS_H
#define HP_RULES_PEDESTRIANS_H

#include "rules/rule.h"

/* Stops at `line` unless the vehicle will be well past before the pedestrian comes within `room` of
 * its side, or will get there only after they have gone. */
void hp_give_way_to_pedestrian(hp_rule_context *context, const hp_forecast *pedestrian, double room,
                               double line, const char *reason);

#endif
