#include "sim/surroundings.h"

#include "world/vehicle.h"

static const double MOVING_SPEED = 0.01; /* m/s */

hp_moving_box hp_moving_box_of_body(const hp_body *body) {
    const hp_obstacle_pose *pose = &body->pose;
    hp_box box = hp_box_at(pose->x, pose->y, pose->yaw, pose->length, pose->width);
    return (hp_moving_box){box, hp_times(box.frame.axis, pose->speed)};
}

hp_moving_box hp_moving_box_of_state(const hp_state *state, const hp_vehicle *vehicle) {
    hp_box box = hp_footprint(vehicle, state->x, state->y, state->yaw);
    hp_point velocity = {state->speed, state->lateral_speed};
    return (hp_moving_box){box, hp_vector_from_frame(&box.frame, velocity)};
}

static double exact_distance(const hp_box *ego, const hp_body *body, const hp_box *box) {
    if (body->exact.shape_count == 0) return hp_box_distance(ego, box);
    double distance = INFINITY;
    for (int i = 0; i < body->exact.shape_count; i++)
        distance = hp_min(distance, hp_shape_box_distance(&body->exact.shapes[i], ego));
    return distance;
}

hp_surroundings hp_survey(const hp_moving_box *ego, const hp_body *bodies, int count) {
    hp_surroundings seen = {.clearance = INFINITY, .ttc = INFINITY};
    for (const hp_body *body = bodies; count > 0 && body < bodies + count; body++) {
        hp_moving_box other = hp_moving_box_of_body(body);
        seen.moving = seen.moving || fabs(body->pose.speed) > MOVING_SPEED;
        double at_least = hp_box_separation(&ego->box, &other.box);
        if (at_least < seen.clearance) {
            double distance = exact_distance(&ego->box, body, &other.box);
            if (distance < seen.clearance) {
                seen.clearance = distance;
                seen.nearest = body;
            }
        }
        /* Inside the box around a shape, that box says nothing about when the two will meet. */
        if (at_least > 0) seen.ttc = hp_min(seen.ttc, hp_time_to_collision(ego, &other));
    }
    if (seen.clearance <= 0) seen.ttc = 0;
    return seen;
}
