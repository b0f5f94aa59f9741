/* The motion model of a vehicle that follows lanes. */
#ifndef HP_PREDICT_LANE_MODEL_H
#define HP_PREDICT_LANE_MODEL_H

#include "predict/intent.h"

void hp_forecast_along_lanes(const hp_prediction *prediction, const hp_map *map,
                             const hp_intent *intent, hp_forecast *forecast);

#endif
