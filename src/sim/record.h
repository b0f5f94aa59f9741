/* Filling in the record of a run. */
#ifndef HP_SIM_RECORD_H
#define HP_SIM_RECORD_H

#include "sim/run.h"

/* False when out of memory. */
bool hp_record_event(hp_run *run, double time, const char *kind, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Frees the lists. */
void hp_record_release(hp_run *run);

/* Fills the figures of the summary that follow from the samples. */
void hp_summarize_motion(const hp_sample *samples, int count, hp_summary *summary);

/* Sorts `milliseconds`. The 99th percentile is by nearest rank. NaN with no values. */
hp_timing hp_summarize_timing(double *milliseconds, int count);

#endif
