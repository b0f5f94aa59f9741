/* The state that ordinary driving would like to reach. The paper has no wanted speed. */
#ifndef HP_PLAN_LANE_CHANGE_TARGET_STATE_H
#define HP_PLAN_LANE_CHANGE_TARGET_STATE_H

#include "plan/lane_change/situation.h"

static const double hp_shortest_change_lengths = 3.2; /* of the vehicle */

typedef struct hp_target_state {
    double s, speed;
    bool stops;
} hp_target_state;

/* After `time` at an even acceleration: as fast as the rules allow, with room to brake gently for
 * `stop` and for `lead`, which may be NULL, and `headway` seconds behind it. */
hp_target_state hp_target_state_after(const hp_situation *situation, double time,
                                      const hp_car *lead, double stop, double headway);

/* The shortest length over which it changes lanes. */
static inline double hp_shortest_change(const hp_situation *situation) {
    return hp_shortest_change_lengths * situation->scene->setup->vehicle->length;
}

#endif
