#ifndef HP_PLAN_LANE_CHANGE_SHOW_H
#define HP_PLAN_LANE_CHANGE_SHOW_H

#include "plan/lane_change/lanes.h"
#include "plan/lane_change/safe_zone.h"

/* Draws each lane's safe zone and potential, and the plan's zone over time. */
void hp_lane_change_show(const hp_situation *situation, const hp_lane_choice *choice,
                         const hp_maneuver *maneuver, const hp_zone_margins *margins);

#endif
