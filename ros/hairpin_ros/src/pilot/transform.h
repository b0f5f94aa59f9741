/* Rigid transforms in space. The pilot is planar, but a lidar may hang upside down. */
#ifndef ROS_PILOT_TRANSFORM_H
#define ROS_PILOT_TRANSFORM_H

#include <geometry_msgs/msg/pose.h>

#include "hairpin/base.h"
#include "math/geometry.h"

typedef struct transform {
    double rotation[3][3];
    double shift[3];
} transform;

transform transform_planar(hp_point origin, double yaw);

/* Fails if it is not finite, or the quaternion is far from unit length. */
hp_status transform_from_pose(const geometry_msgs__msg__Pose *pose, transform *result,
                              hp_error *error);

/* First `inner`, then `outer`. */
transform transform_compose(const transform *outer, const transform *inner);
transform transform_inverse(const transform *self);

/* Of a point in its x-y plane, seen from above. */
hp_point transform_point(const transform *self, hp_point point);

static inline hp_point transform_origin(const transform *self) {
    return (hp_point){self->shift[0], self->shift[1]};
}

static inline double transform_yaw(const transform *self) {
    return atan2(self->rotation[1][0], self->rotation[0][0]);
}

#endif
