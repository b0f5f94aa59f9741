/* Every cost's function, hp_cost_NAME, before its weight. For the kernel, and for tests. */
#ifndef HP_PLAN_AUTO_COSTS_ALL_H
#define HP_PLAN_AUTO_COSTS_ALL_H

#include "motion/safe_gap.h"
#include "motion/speed_profile_wide.h"
#include "plan/auto/step.h"

#include "plan/auto/costs/costs.def"

#endif
