#include "sim/contact.h"

static const double RESTING_SPEED = 0.01; /* m/s */
static const double COS_45 = 0.7071;

static hp_point axis_of(const hp_box *a, const hp_box *b, int index) {
    hp_point along = index < 2 ? a->frame.axis : b->frame.axis;
    return index % 2 ? hp_left_of(along) : along;
}

static double reach_along(const hp_box *box, hp_point axis) {
    return box->half_length * fabs(hp_dot(box->frame.axis, axis)) +
           box->half_width * fabs(hp_cross(box->frame.axis, axis));
}

/* They overlap exactly while their shadows do on all four axes. */
double hp_time_to_collision(const hp_moving_box *a, const hp_moving_box *b) {
    hp_point offset = hp_sub(b->box.frame.origin, a->box.frame.origin);
    hp_point velocity = hp_sub(b->velocity, a->velocity);
    double enter = 0;
    double leave = INFINITY;
    for (int i = 0; i < 4; i++) {
        hp_point axis = axis_of(&a->box, &b->box, i);
        double reach = reach_along(&a->box, axis) + reach_along(&b->box, axis);
        double gap = hp_dot(offset, axis);
        double rate = hp_dot(velocity, axis);
        if (fabs(rate) < 1e-6) {
            if (fabs(gap) > reach) return INFINITY;
            continue;
        }
        double middle = -gap / rate;
        enter = hp_max(enter, middle - reach / fabs(rate));
        leave = hp_min(leave, middle + reach / fabs(rate));
        if (enter > leave) return INFINITY;
    }
    return enter;
}

/* From a to b: the axis on which they came to overlap last, or else overlap least. */
static hp_point contact_normal(const hp_moving_box *a, const hp_moving_box *b) {
    hp_point offset = hp_sub(b->box.frame.origin, a->box.frame.origin);
    hp_point normal = a->box.frame.axis;
    double shortest = INFINITY;
    for (int i = 0; i < 4; i++) {
        hp_point axis = axis_of(&a->box, &b->box, i);
        if (hp_dot(offset, axis) < 0) axis = hp_times(axis, -1);
        double depth =
            reach_along(&a->box, axis) + reach_along(&b->box, axis) - hp_dot(offset, axis);
        double closing = hp_dot(hp_sub(a->velocity, b->velocity), axis);
        double age = depth / hp_max(closing, RESTING_SPEED);
        if (age < shortest) {
            shortest = age;
            normal = axis;
        }
    }
    return normal;
}

hp_contact hp_describe_contact(const hp_moving_box *ego, const hp_moving_box *other,
                               hp_point road) {
    hp_point normal = contact_normal(ego, other);
    hp_point heading = ego->box.frame.axis;
    double ahead = hp_dot(normal, heading);
    hp_contact contact = {.side = ahead > 0 ? HP_CONTACT_FRONT : HP_CONTACT_REAR,
                          .speed = hp_distance(ego->velocity, other->velocity)};
    if (fabs(ahead) >= COS_45) {
        contact.by_ego = hp_dot(ego->velocity, normal) > RESTING_SPEED;
    } else {
        contact.side = HP_CONTACT_SIDE;
        hp_point across = hp_left_of(road);
        double fit = hp_dot(across, normal);
        if (fabs(fit) >= COS_45) normal = hp_times(across, fit > 0 ? 1 : -1);
        contact.by_ego = hp_dot(ego->velocity, normal) >= -hp_dot(other->velocity, normal);
    }
    if (hp_norm(other->velocity) <= RESTING_SPEED) contact.by_ego = true;
    if (hp_norm(ego->velocity) <= RESTING_SPEED) contact.by_ego = false;
    return contact;
}
