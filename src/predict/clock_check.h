/* Tells an obstacle that is yet to appear from one stamped by a clock that runs ahead: as time
 * passes, the stamp of the first stays where it is, and that of the second keeps ahead. */
#ifndef HP_PREDICT_CLOCK_CHECK_H
#define HP_PREDICT_CLOCK_CHECK_H

#include "predict/obstacle.h"

typedef struct hp_future_stamp {
    int64_t id;
    hp_point position;
    double time;
    double distance;   /* from the vehicle, m */
    int postponements; /* times that it has moved later before it was reached */
} hp_future_stamp;

/* The nearest obstacles with stamps in the future. Start from `{0}`. */
typedef struct hp_clock_check {
    hp_future_stamp stamps[16];
    int count;
} hp_clock_check;

/* Call once a cycle. Gives a stamp that keeps ahead, or NULL. */
const hp_future_stamp *hp_check_clocks(hp_clock_check *check, const hp_prediction_input *input);

#endif
