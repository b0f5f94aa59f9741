#include "motion/bicycle.h"

double hp_center_curvature(const hp_vehicle *vehicle, double curvature, double slope) {
    double stretch = 1 + hp_square(vehicle->rear_axle * curvature);
    return (curvature + vehicle->rear_axle * slope / stretch) / sqrt(stretch);
}

hp_waypoint hp_waypoint_from_state(const hp_state *state, const hp_vehicle *vehicle) {
    /* The curvature that this steering angle gives once the tyres have settled. */
    double understeer =
        hp_understeer_gradient(vehicle) * hp_square(state->speed) / hp_wheelbase(vehicle);
    double curvature = hp_curvature_for(vehicle, state->steer) / hp_max(1 + understeer, 0.5);
    return (hp_waypoint){
        state->time,  state->x,     state->y,  state->yaw,
        state->speed, state->accel, curvature, hp_center_curvature(vehicle, curvature, 0)};
}

/* By Simpson's rule. */
hp_waypoint hp_waypoint_roll(const hp_waypoint *from, const hp_vehicle *vehicle, double distance,
                             double curvature) {
    hp_waypoint to = *from;
    to.curvature = curvature;
    to.yaw += distance * (from->curvature + curvature) / 2;
    hp_point first = hp_direction(from->yaw);
    hp_point middle = hp_direction(from->yaw + distance * (3 * from->curvature + curvature) / 8);
    hp_point last = hp_direction(to.yaw);
    hp_point shift = hp_times(hp_moved(hp_add(first, last), middle, 4), distance / 6);
    shift = hp_moved(shift, hp_sub(last, first), vehicle->rear_axle);
    to.x += shift.x;
    to.y += shift.y;
    return to;
}

hp_waypoint hp_waypoint_advance(const hp_waypoint *from, const hp_vehicle *vehicle, double duration,
                                double accel, double curvature, bool reverse) {
    bool backwards = from->speed == 0 ? reverse : from->speed < 0;
    double speed = from->speed + accel * duration;
    bool stops = backwards ? speed > 0 : speed < 0;
    double distance =
        stops ? -hp_square(from->speed) / (2 * accel) : (from->speed + speed) / 2 * duration;
    hp_waypoint to = hp_waypoint_roll(from, vehicle, distance, curvature);
    to.time += duration;
    to.speed = stops ? 0 : speed;
    to.accel = stops ? 0 : accel;
    to.center_curvature = hp_center_curvature(vehicle, curvature, 0);
    return to;
}

hp_waypoint hp_waypoint_mirror(const hp_waypoint *point, const hp_vehicle *vehicle) {
    hp_point center =
        hp_moved(hp_waypoint_position(point), hp_direction(point->yaw), -2 * vehicle->rear_axle);
    /* Subtracting from 0 keeps a rest at +0. */
    return (hp_waypoint){
        point->time,      center.x,         center.y,          point->yaw + HP_PI,
        0 - point->speed, 0 - point->accel, -point->curvature, -point->center_curvature};
}
