/* A vehicle that creeps along in the next lane may pull out at any moment, so it is not passed at a
 * great difference in speed. */
#include "motion/margin.h"
#include "rules/rule.h"

/* It creeps below the first speed, and is passed no faster than the second more, m/s. */
static const double creeping_speed = 6;
static const double most_difference = 7.5;

/* The vehicle is down to that speed this long before it draws level, s. */
static const double lead_time = 1;

/* With more room than this beside the body, it is not in the next lane, m, scaled. */
static const double side_room = 2.5;

/* Within this angle of the road it is going the same way, as a tangent. */
static const double same_way = 0.5;

/* One that the vehicle has left its own lane to pass is going straight on. */
static bool creeps_beside(const hp_rule_context *context, const hp_forecast *forecast) {
    const hp_setup *setup = context->setup;
    const hp_frenet_box *box = &forecast->frenet;
    double gap = fabs(box->d - context->frenet.d) - box->half_across - setup->vehicle->width / 2;
    return !forecast->known && !forecast->stands && !hp_is_vulnerable(forecast->obstacle.type) &&
           box->speed_along < creeping_speed * sqrt(hp_min(setup->scale, 1)) &&
           fabs(box->speed_across) < same_way * box->speed_along && gap > 0 &&
           !hp_is_in_track(context, box, 0) && gap < side_room * setup->scale;
}

static void apply(hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    double difference = most_difference * sqrt(hp_min(setup->scale, 1));
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        double ahead = box->s - box->half_along - context->front;
        if (ahead < 0 || box->s > context->reach || !creeps_beside(context, it)) continue;
        double speed = box->speed_along + difference;
        double level =
            context->front + ahead +
            box->speed_along * ahead / hp_max(context->speed - box->speed_along, difference);
        double from = level - lead_time * speed;
        hp_constrain(context, hp_limit_between(
                                  context, from, level - setup->vehicle->length / 2,
                                  hp_max(speed, hp_speed_braking_to(context, from,
                                                                    setup->settings->drive.decel)),
                                  "slow traffic in the next lane may pull out"));
    }
}

const hp_rule hp_rule_slow_traffic = {.apply = apply};
