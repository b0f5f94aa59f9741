/* How fast a path can be driven, and how to stop on it. */
#ifndef HP_MOTION_SPEED_PROFILE_H
#define HP_MOTION_SPEED_PROFILE_H

#include "hairpin/settings.h"
#include "world/corridor.h"
#include "world/vehicle.h"

/* All positive, m/s². */
typedef struct hp_accel_limits {
    double accel, decel, lateral;
} hp_accel_limits;

/* Those of the settings' group `drive`, with grip left in reserve. */
hp_accel_limits hp_ordinary_limits(const hp_vehicle *vehicle, const hp_settings *settings);

/* Past these a passenger would complain. They are just inside the bounds that nuPlan scores, or
 * lower for a vehicle that cannot do that much. */
static inline hp_accel_limits hp_comfort_limits(const hp_vehicle *vehicle) {
    const hp_accel_limits comfortable = {2.35, 3.8, 3.8};
    const double engine_share = 0.9, brake_share = 0.7, grip_share = 0.8;
    return (hp_accel_limits){hp_min(comfortable.accel, engine_share * vehicle->max_accel),
                             hp_min(comfortable.decel, brake_share * hp_brake_limit(vehicle)),
                             hp_min(comfortable.lateral, grip_share * hp_grip(vehicle))};
}

/* One step of a backward pass: the most speed from which braking over `distance` gives `next`. It
 * is also the speed that accelerating from `next` reaches. */
static inline double hp_speed_before(double next, double decel, double distance) {
    return sqrt(next * next + 2 * decel * hp_max(distance, 0));
}

/* The same in squares of speed, which saves the root in a long pass. */
static inline float hp_square_speed_before(float next_square, float decel, float distance) {
    return next_square + 2 * decel * distance;
}

/* The steady braking that ends at rest after `room`. */
static inline double hp_stopping_decel(double speed, double room) {
    const double least_room = 1e-3; /* m */
    return speed * speed / (2 * hp_max(room, least_room));
}

static inline double hp_braking_distance(double speed, double decel) {
    return speed * speed / (2 * decel);
}

/* The time to cover a distance, accelerating up to a top speed and then holding it. */
double hp_time_to_cover(double distance, double speed, double accel, double top_speed);

/* The most that the lateral limit and the steering's rate allow. `slope` is the change of curvature
 * to steer for, a metre. */
double hp_bend_speed(const hp_vehicle *vehicle, double curvature, double slope, double lateral);

/* The speed limit where it is obeyed, within the vehicle's own. */
double hp_legal_speed(const hp_section *section, const hp_vehicle *vehicle,
                      const hp_settings *settings);

/* The backward pass along a corridor: the most speed at a point of its line from which braking
 * makes the bend there, the speed `next` at the point after it, and the stop at the end. */
double hp_corridor_speed_at(const hp_corridor *corridor, const hp_vehicle *vehicle, int index,
                            double slope, double next, const hp_accel_limits *limits);

#endif
