/* One report of an obstacle. */
#ifndef HP_PREDICT_OBSTACLE_H
#define HP_PREDICT_OBSTACLE_H

#include "predict/prediction.h"

/* Whether a prediction would read hp_obstacle.future. */
bool hp_obstacle_has_future(const hp_obstacle *obstacle, hp_prediction_mode mode);

/* Whether it is finite and possible, with as much of its futures as a prediction would read. */
bool hp_obstacle_is_sound(const hp_obstacle *obstacle, const hp_prediction_input *input);

/* Carries a sound report on to a later time, at its acceleration and yaw rate. It also bounds the
 * size and the rates, so that no motion model can overflow or divide by zero. */
void hp_obstacle_advance(hp_obstacle *obstacle, double time);

/* The given mass, or one estimated from type and size, kg. */
double hp_obstacle_mass(const hp_obstacle *obstacle);

static inline hp_point hp_pose_position(const hp_obstacle_pose *pose) {
    return (hp_point){pose->x, pose->y};
}

/* Between two poses; `time` may lie outside them. */
hp_obstacle_pose hp_pose_between(const hp_obstacle_pose *a, const hp_obstacle_pose *b, double time);

#endif
