/* A parked van, lorry or bus may hide someone who is about to step out from its far end. The
 * vehicle passes it at a speed that such a person is likely to survive, unless it passes wide. */
#include "rules/rule.h"

/* A vehicle at least this long and wide is taken to be too tall to see over, m, scaled. */
static const double tall_length = 4.9;
static const double tall_width = 1.9;

/* The speed when passing close, m/s, and what each metre of room beyond `close` adds to it, 1/s. */
static const double close_speed = 8.3;
static const double close = 1; /* m, scaled */
static const double speed_a_metre = 4;

/* Where the vehicle may go faster than this, nobody is on foot, m/s. */
static const double fastest_street = 20;

static bool is_tall_vehicle(const hp_obstacle_pose *pose, double scale) {
    return pose->length > tall_length * scale && pose->width > tall_width * scale &&
           pose->length > 2 * pose->width;
}

static void apply(hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        double end = box->s + box->half_along;
        if (!it->parked || it->known || end < context->frenet.s || box->s > context->reach ||
            !is_tall_vehicle(&it->obstacle.pose, setup->scale) ||
            hp_corridor_section(setup->corridor, end)->cruise > fastest_street)
            continue;
        double gap =
            fabs(box->d - context->frenet.d) - box->half_across - setup->vehicle->width / 2;
        double speed = close_speed * sqrt(hp_min(setup->scale, 1)) +
                       speed_a_metre * hp_max(gap - close * setup->scale, 0);
        hp_constrain(context, hp_limit_between(context, end - setup->vehicle->length,
                                               end - setup->vehicle->length / 2, speed,
                                               "a parked vehicle may hide a pedestrian"));
    }
}

const hp_rule hp_rule_occlusion = {.apply = apply};
