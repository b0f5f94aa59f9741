/* The kinematic bicycle model, for kernels. */
#ifndef HP_MOTION_BICYCLE_WIDE_H
#define HP_MOTION_BICYCLE_WIDE_H

#include "math/wide.h"

typedef struct hp_wide_pose {
    hp_wide x, y, cos, sin;
} hp_wide_pose;

HP_INLINE hp_wide_pose hp_wide_pose_ahead(hp_wide_pose pose, hp_wide distance) {
    return (hp_wide_pose){pose.x + distance * pose.cos, pose.y + distance * pose.sin, pose.cos,
                          pose.sin};
}

/* By Taylor series, so only for the small angle of one step. */
HP_INLINE hp_wide_pose hp_wide_pose_turned(hp_wide_pose pose, hp_wide angle) {
    hp_wide square = angle * angle;
    hp_wide cosine = 1 + square * (-0.5F + square * (1.0F / 24));
    hp_wide sine = angle + angle * square * (-1.0F / 6);
    return (hp_wide_pose){pose.x, pose.y, pose.cos * cosine - pose.sin * sine,
                          pose.sin * cosine + pose.cos * sine};
}

/* hp_waypoint_roll: the rear axle goes `distance` along a clothoid between two curvatures. */
HP_INLINE hp_wide_pose hp_wide_roll(hp_wide_pose axle, hp_wide distance, hp_wide from, hp_wide to) {
    axle = hp_wide_pose_turned(axle, distance * (2 * from + to) * (1.0F / 6));
    axle = hp_wide_pose_ahead(axle, distance);
    return hp_wide_pose_turned(axle, distance * (from + 2 * to) * (1.0F / 6));
}

#endif
