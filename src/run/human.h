#ifndef HP_RUN_HUMAN_H
#define HP_RUN_HUMAN_H

#include "sim/run.h"

/* Fills the summary's figures of the recorded driver whose place the vehicle took, or marks them as
 * having no value. False when out of memory. */
bool hp_compare_with_human(hp_run *run);

#endif
