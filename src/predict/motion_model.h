/* The ways of filling a forecast's boxes, from step `first` to step `last`. */
#ifndef HP_PREDICT_MOTION_MODEL_H
#define HP_PREDICT_MOTION_MODEL_H

#include "predict/prediction.h"

void hp_forecast_constant(const hp_prediction *prediction, hp_forecast *forecast);

/* False, with nothing written, if the obstacle is not driving along a lane. */
bool hp_forecast_along_lane(const hp_prediction *prediction, const hp_map *map,
                            hp_forecast *forecast);

/* Also brings `last` forward for an obstacle that leaves. False if a pose is not finite. */
bool hp_forecast_given(const hp_prediction *prediction, const hp_obstacle *obstacle,
                       hp_forecast *forecast);

#endif
