#include "sim/surroundings.h"

#include "world/vehicle.h"

static const double MOVING_SPEED = 0.01; /* m/s */

const char *hp_body_kind(const hp_body *body) {
    static const char *const names[] = {"obstacle",   "car",     "truck",      "bus",
                                        "motorcycle", "bicycle", "pedestrian", "fixed obstacle"};
    return names[(unsigned)body->type < (unsigned)HP_COUNT(names) ? body->type
                                                                  : HP_OBSTACLE_UNKNOWN];
}

static hp_body_class class_of(const hp_body *body) {
    if (body->type == HP_OBSTACLE_PEDESTRIAN) return HP_BODY_PEDESTRIAN;
    if (body->type == HP_OBSTACLE_BICYCLE) return HP_BODY_CYCLIST;
    return body->type == HP_OBSTACLE_FIXED ? HP_BODY_FIXED : HP_BODY_VEHICLE;
}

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

hp_surroundings hp_measure_surroundings(const hp_moving_box *ego, const hp_body *bodies,
                                        int count) {
    hp_surroundings seen = {.clearance = INFINITY, .ttc = INFINITY};
    for (int i = 0; i < HP_BODY_CLASSES; i++) seen.clearance_to[i] = INFINITY;
    for (const hp_body *body = bodies; count > 0 && body < bodies + count; body++) {
        hp_moving_box other = hp_moving_box_of_body(body);
        seen.moving = seen.moving || fabs(body->pose.speed) > MOVING_SPEED;
        double at_least = hp_box_separation(&ego->box, &other.box);
        double *least = &seen.clearance_to[class_of(body)];
        if (at_least < *least) {
            double distance = exact_distance(&ego->box, body, &other.box);
            *least = hp_min(*least, distance);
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
