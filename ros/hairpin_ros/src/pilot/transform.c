#include "transform.h"

#include "math/error.h"

/* Enough for a quaternion that was typed with two decimals, but not for one that was left at 0. */
static const double norm_tolerance = 0.1;
static const double furthest = 1e9; /* m */

transform transform_planar(hp_point origin, double yaw) {
    hp_point axis = hp_direction(yaw);
    return (transform){{{axis.x, -axis.y, 0}, {axis.y, axis.x, 0}, {0, 0, 1}},
                       {origin.x, origin.y, 0}};
}

hp_status transform_from_pose(const geometry_msgs__msg__Pose *pose, transform *result,
                              hp_error *error) {
    const geometry_msgs__msg__Point *at = &pose->position;
    double x = pose->orientation.x, y = pose->orientation.y, z = pose->orientation.z;
    double w = pose->orientation.w;
    double norm = x * x + y * y + z * z + w * w;
    if (!(fabs(norm - 1) < norm_tolerance && fabs(at->x) + fabs(at->y) + fabs(at->z) < furthest))
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "a pose is not finite, or its quaternion is not of unit length");
    double k = 2 / norm;
    *result = (transform){{{1 - k * (y * y + z * z), k * (x * y - z * w), k * (x * z + y * w)},
                           {k * (x * y + z * w), 1 - k * (x * x + z * z), k * (y * z - x * w)},
                           {k * (x * z - y * w), k * (y * z + x * w), 1 - k * (x * x + y * y)}},
                          {at->x, at->y, at->z}};
    return HP_OK;
}

transform transform_compose(const transform *outer, const transform *inner) {
    transform result = {.shift = {outer->shift[0], outer->shift[1], outer->shift[2]}};
    for (int row = 0; row < 3; row++) {
        for (int k = 0; k < 3; k++) {
            result.shift[row] += outer->rotation[row][k] * inner->shift[k];
            for (int column = 0; column < 3; column++)
                result.rotation[row][column] +=
                    outer->rotation[row][k] * inner->rotation[k][column];
        }
    }
    return result;
}

transform transform_inverse(const transform *self) {
    transform result = {0};
    for (int row = 0; row < 3; row++) {
        for (int k = 0; k < 3; k++) {
            result.rotation[row][k] = self->rotation[k][row];
            result.shift[row] -= self->rotation[k][row] * self->shift[k];
        }
    }
    return result;
}

hp_point transform_point(const transform *self, hp_point point) {
    const double(*r)[3] = self->rotation;
    return (hp_point){r[0][0] * point.x + r[0][1] * point.y + self->shift[0],
                      r[1][0] * point.x + r[1][1] * point.y + self->shift[1]};
}
