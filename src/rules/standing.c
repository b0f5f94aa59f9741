/* Nobody drives into a vehicle that stands in plain sight. Without this, a guess at another's way
 * could chase the vehicle over a red light. */
#include "rules/rule.h"

/* The vehicle counts as standing below the first speed, or below the second with a stop this near:
 * m/s, and m, scaled. */
static const double crawl = 1;
static const double halting_speed = 4;
static const double halting_distance = 6;

/* Others keep this far from it, m, scaled, while that takes no more than this braking, m/s². */
static const double room = 0.3;
static const double trusted_decel = 4.5;

/* The way that a future goes before it touches `body`, or INFINITY. */
static double distance_to_touch(const hp_forecast *forecast, const hp_box *body) {
    double covered = 0;
    for (int step = forecast->first; step <= forecast->last; step++) {
        hp_box box = hp_forecast_local_box(forecast, step);
        double reach = box.half_length + box.half_width + body->half_length + body->half_width;
        hp_point apart = hp_sub(box.frame.origin, body->frame.origin);
        if (hp_dot(apart, apart) < hp_square(reach) && hp_box_separation(&box, body) <= 0)
            return covered;
        if (step > forecast->first) covered += fabsf(forecast->boxes[step].speed) * HP_STEP;
    }
    return INFINITY;
}

static bool misses(const hp_forecast *forecast, const void *body) {
    return !isfinite(distance_to_touch(forecast, body));
}

/* How much further the vehicle must go, or INFINITY if it is not about to stand. */
static double way_left(const hp_rule_context *context) {
    const hp_constraints *constraints = context->constraints;
    for (int i = 0; context->speed < halting_speed && i < constraints->count; i++) {
        const hp_constraint *stop = &constraints->list[i];
        double way = stop->s - context->frenet.s;
        if (stop->kind != HP_SPEED_LIMIT && stop->binds &&
            way < halting_distance * context->setup->scale)
            return hp_clamp(way, 0, hp_braking_distance(context->speed, hp_firm_decel(context)));
    }
    return context->speed < crawl ? 0 : INFINITY;
}

static void apply(hp_rule_context *context) {
    const hp_vehicle *vehicle = context->setup->vehicle;
    double way = way_left(context);
    if (!isfinite(way)) return;
    double around = 2 * room * context->setup->scale;
    hp_box body = hp_box_at(way / 2, 0, 0, vehicle->length + way + around, vehicle->width + around);
    for (int i = 0; i < context->prediction->total; i++) {
        hp_forecast *it = &context->prediction->forecasts[i];
        if (it->known || it->stands || it->behind || it->obstacle.type == HP_OBSTACLE_PEDESTRIAN)
            continue;
        double distance = distance_to_touch(it, &body);
        if (!isfinite(distance) || hp_forecast_rule_out(context->prediction, it, misses, &body))
            continue;
        if (distance > 0 && hp_stopping_decel(it->obstacle.pose.speed, distance) < trusted_decel)
            hp_forecast_stop_within(context->prediction, it, distance);
    }
}

const hp_rule hp_rule_standing = {.apply = apply};
