#ifndef HP_PILOT_EXPLAIN_H
#define HP_PILOT_EXPLAIN_H

#include "plan/guard/guard.h"

/* Sets the status's fault, and its reason in words. `reason` is the planner's, and may be NULL. */
void hp_explain(hp_pilot_status *status, hp_finding finding, const char *reason);

#endif
