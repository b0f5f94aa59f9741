/* The kinematic bicycle model. motion/bicycle_wide.h has its step for kernels. */
#ifndef HP_MOTION_BICYCLE_H
#define HP_MOTION_BICYCLE_H

#include "hairpin/trajectory.h"
#include "world/vehicle.h"

/* The spacing of planned waypoints and of predictions, s. */
#define HP_STEP 0.1

static inline hp_point hp_waypoint_position(const hp_waypoint *point) {
    return (hp_point){point->x, point->y};
}

/* The direction of the centre's path, facing the way the body does. */
static inline double hp_waypoint_course(const hp_waypoint *point, const hp_vehicle *vehicle) {
    return point->yaw + atan(vehicle->rear_axle * point->curvature);
}

hp_waypoint hp_waypoint_from_state(const hp_state *state, const hp_vehicle *vehicle);

/* The centre's curvature while the rear axle's changes by `slope` a metre. */
double hp_center_curvature(const hp_vehicle *vehicle, double curvature, double slope);

/* Rolls the rear axle `distance` along a clothoid that ends with `curvature`. Time and speed stay.
 */
hp_waypoint hp_waypoint_roll(const hp_waypoint *from, const hp_vehicle *vehicle, double distance,
                             double curvature);

/* One step of the kinematic model, at constant acceleration, with the curvature moving evenly to
 * `curvature`. Braking ends at rest. From rest it moves off forwards, or backwards if `reverse`. */
hp_waypoint hp_waypoint_advance(const hp_waypoint *from, const hp_vehicle *vehicle, double duration,
                                double accel, double curvature, bool reverse);

/* The same motion of the rear axle, by a vehicle that faces the other way: backing becomes driving
 * forwards. Mirroring twice gives the point again, but for a whole turn of yaw. */
hp_waypoint hp_waypoint_mirror(const hp_waypoint *point, const hp_vehicle *vehicle);

#endif
