/* The ways of filling a forecast's boxes, from step `first` to step `last`. */
#ifndef HP_PREDICT_MOTION_MODEL_H
#define HP_PREDICT_MOTION_MODEL_H

#include "predict/obstacle.h"

/* A driver holds an acceleration for about this long, s, unless braking harder than this, m/s²,
 * which is taken to end at rest. */
#define HP_ACCEL_MEMORY 2.0
#define HP_HARD_BRAKING 4.0

static inline double hp_accel_after_step(double accel) {
    return accel > -HP_HARD_BRAKING ? accel * (1 - HP_STEP / HP_ACCEL_MEMORY) : accel;
}

static inline hp_future_box hp_future_box_at(hp_point position, hp_point axis, double speed,
                                             const hp_obstacle_pose *size) {
    return (hp_future_box){(float)position.x, (float)position.y,         (float)axis.x,
                           (float)axis.y,     (float)(size->length / 2), (float)(size->width / 2),
                           (float)speed};
}

/* It keeps its velocity. */
void hp_forecast_constant(const hp_prediction *prediction, hp_forecast *forecast);

/* Its acceleration and its yaw rate fade out. */
void hp_forecast_turning(const hp_prediction *prediction, hp_forecast *forecast);

/* Through the caller's poses. It also brings `last` forward for an obstacle that leaves. */
void hp_forecast_given(const hp_prediction *prediction, const hp_hypothesis *future,
                       hp_forecast *forecast);

/* Along the boxes that it has, but so as to be at rest after `distance`. */
void hp_forecast_brake(hp_forecast *forecast, double distance);

#endif
