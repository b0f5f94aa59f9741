/* Notices that the vehicle's speed no longer answers the commands, as when a driver has taken over
 * and the program has not said so. */
#ifndef HP_PILOT_TAKEOVER_H
#define HP_PILOT_TAKEOVER_H

#include "plan/planner.h"

/* Start from `{0}`. */
typedef struct hp_takeover {
    bool started;
    double speed, accel; /* that the commands should be giving, pulled towards the measured speed */
    double wary_for;     /* s for which commands stay limited */
    bool overridden;     /* the vehicle has also left its plan's speed */
} hp_takeover;

/* For a pilot that knows that someone else is driving. */
hp_takeover hp_takeover_declared(void);

/* Call once a control period. Gives the tracker's command, but during a takeover and just after it,
 * without what the tracker has wound up against the driver. */
hp_command hp_takeover_step(hp_takeover *self, const hp_setup *setup, const hp_state *state,
                            const hp_trajectory *plan, hp_command command);

#endif
