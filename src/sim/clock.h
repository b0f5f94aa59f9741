#ifndef HP_SIM_CLOCK_H
#define HP_SIM_CLOCK_H

#include <time.h>

/* Wall time that never steps back, s. Nothing but timings may depend on it. */
static inline double hp_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
