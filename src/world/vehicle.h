/* Quantities that follow from a vehicle's description. */
#ifndef HP_WORLD_VEHICLE_H
#define HP_WORLD_VEHICLE_H

#include "hairpin/vehicle.h"
#include "math/geometry.h"

/* A numeric field of hp_vehicle, for checks, files and bindings. */
typedef struct hp_vehicle_field {
    const char *name;
    size_t offset;
    double min, max;
} hp_vehicle_field;

/* NULL past the last. */
const hp_vehicle_field *hp_vehicle_field_at(int index);

/* Its HP_USER_ bit. */
static inline int hp_vehicle_user(const hp_vehicle *vehicle) {
    return vehicle->road_user ? (int)vehicle->road_user : HP_USER_CAR;
}

static inline double hp_wheelbase(const hp_vehicle *vehicle) {
    return vehicle->front_axle + vehicle->rear_axle;
}

/* What a "scaled" setting or constant is multiplied by. */
static inline double hp_vehicle_scale(const hp_vehicle *vehicle) { return vehicle->length / 4.5; }

static inline double hp_steer_for(const hp_vehicle *vehicle, double curvature) {
    return atan(curvature * hp_wheelbase(vehicle));
}
static inline double hp_curvature_for(const hp_vehicle *vehicle, double steer) {
    return tan(steer) / hp_wheelbase(vehicle);
}
static inline double hp_max_curvature(const hp_vehicle *vehicle) {
    return hp_curvature_for(vehicle, vehicle->max_steer);
}

/* The tightest bend of a reference line, for the centre of the body. It leaves the tracker some
 * steering, and keeps the inner side of the body from pivoting on the spot. */
static inline double hp_tightest_bend(const hp_vehicle *vehicle) {
    const double steering_share = 0.85, least_radius = 0.75; /* the latter in lengths */
    double radius = hypot(1 / hp_max_curvature(vehicle), vehicle->rear_axle);
    return 1 / hp_max(radius / steering_share, least_radius * vehicle->length);
}

/* Per second, with the wheels near straight, where it is lowest. */
static inline double hp_max_curvature_rate(const hp_vehicle *vehicle) {
    return vehicle->max_steer_rate / hp_wheelbase(vehicle);
}

/* The radius of the friction circle, m/s². */
static inline double hp_grip(const hp_vehicle *vehicle) { return vehicle->friction * HP_GRAVITY; }
static inline double hp_brake_limit(const hp_vehicle *vehicle) {
    return hp_min(vehicle->max_brake, hp_grip(vehicle));
}

static inline double hp_accel_limit(const hp_vehicle *vehicle, double speed) {
    double engine =
        vehicle->max_accel * vehicle->power_speed / hp_max(fabs(speed), vehicle->power_speed);
    return hp_min(engine, hp_grip(vehicle));
}

/* Li (29), rad s²/m. */
static inline double hp_understeer_gradient(const hp_vehicle *vehicle) {
    if (vehicle->no_slip) return 0;
    return (vehicle->rear_axle / vehicle->front_stiffness -
            vehicle->front_axle / vehicle->rear_stiffness) *
           vehicle->mass / hp_wheelbase(vehicle);
}

/* The body trails the path of its centre, as a trailer does its hitch. This gives the angle from
 * the body to that path after `distance` more along it. */
static inline double hp_slip_after(const hp_vehicle *vehicle, double slip, double curvature,
                                   double distance) {
    double share = distance / vehicle->rear_axle;
    return hp_clamp(slip + (curvature * vehicle->rear_axle - sin(slip)) * share / (1 + share / 2),
                    -1.2, 1.2);
}

/* That angle, once it has settled in a steady bend. */
static inline double hp_steady_slip(const hp_vehicle *vehicle, double curvature) {
    const double most_sine = 0.8;
    return asin(hp_clamp(vehicle->rear_axle * curvature, -most_sine, most_sine));
}

static inline hp_box hp_footprint(const hp_vehicle *vehicle, double x, double y, double yaw) {
    return hp_box_at(x, y, yaw, vehicle->length, vehicle->width);
}

/* The radius of `count` equal circles in a row that cover the body (Li, Fig. 10), and how far
 * ahead of the centre each one lies. */
static inline double hp_cover_radius(const hp_vehicle *vehicle, int count) {
    return hp_norm((hp_point){vehicle->length / count, vehicle->width}) / 2;
}
static inline double hp_cover_offset(const hp_vehicle *vehicle, int count, int index) {
    return vehicle->length * ((index + 0.5) / count - 0.5);
}

#endif
