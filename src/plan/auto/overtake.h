/* Whether to pass through the oncoming lane, or other space that is only lent. */
#ifndef HP_PLAN_AUTO_OVERTAKE_H
#define HP_PLAN_AUTO_OVERTAKE_H

#include "plan/auto/make_room.h"

typedef struct hp_overtake {
    hp_maneuver maneuver; /* HP_PASS, HP_WAIT_TO_PASS, or HP_CRUISE with nothing to pass */
    const char *reason;
} hp_overtake;

/* A pass starts only if it can be finished, past the whole row. It is kept to until it has become
 * unsafe, and is then broken off if there is still room to. Adds the target, or the stop. */
hp_overtake hp_judge_overtake(hp_decision *decision, const hp_scene *scene,
                              const hp_behavior *behavior, const hp_obstruction *obstruction);

#endif
