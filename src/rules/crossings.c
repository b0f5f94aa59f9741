/* At a pedestrian crossing, the vehicle waits before it for whoever is on it or walking onto it,
 * until they are well clear. */
#include "predict/obstacle.h"
#include "rules/lights.h"
#include "rules/pedestrians.h"

/* Each is in metres, scaled. */
static const double room = 2.5;  /* beside the body, that is the pedestrian's */
static const double slack = 1.5; /* people cut the corners of a crossing by this much */
static const double near = 4;    /* someone this near a crossing may be about to use it */

/* The speed at such a crossing, m/s. */
static const double approach_speed = 7;

static const double hesitation = 3; /* s */

static void heed(hp_rule_context *context, const hp_crossing *crossing, const hp_forecast *it) {
    const hp_frenet_box *box = &it->frenet;
    const hp_section *section = hp_corridor_section(context->setup->corridor, box->s);
    double scale = context->setup->scale;
    double along = hp_outside(box->s, crossing->from, crossing->to);
    bool on_road = hp_outside(box->d, section->right, section->left) == 0;
    bool crosses = !it->stands && fabs(box->speed_across) > fabs(box->speed_along);
    if (along > slack * scale ||
        hp_decel_to_stop_at(context, crossing->from) > hp_firm_decel(context))
        return;
    /* Someone who stands at the kerb, or has stood for long, is waiting for the traffic. */
    if (it->stands &&
        (it->stood > hesitation ||
         !hp_map_is_on_road(context->setup->map, hp_pose_position(&it->obstacle.pose))))
        return;
    if (!it->on_pavement && (on_road || crosses))
        hp_give_way_to_pedestrian(context, it, crosses ? room * scale : 0, crossing->from,
                                  "a pedestrian is on the crossing");
}

/* Whether someone is near the crossing now, or will be when the vehicle gets there. */
static bool may_use(const hp_rule_context *context, const hp_crossing *crossing,
                    const hp_forecast *it) {
    const hp_section *section = hp_corridor_section(context->setup->corridor, crossing->from);
    int arrival =
        (int)hp_clamp(hp_arrival_time(context, crossing->from) / HP_STEP, it->first, it->last);
    hp_frenet_box box = hp_forecast_frenet_at(it, arrival);
    double reach = near * context->setup->scale;
    return !it->known && !it->stands && hp_outside(box.s, crossing->from, crossing->to) < reach &&
           hp_outside(box.d, section->right, section->left) < reach && fabs(box.d) < 2 * reach;
}

static void apply(hp_rule_context *context) {
    const hp_corridor *corridor = context->setup->corridor;
    for (int i = 0; i < corridor->crossing_count && corridor->crossings[i].from < context->reach;
         i++) {
        const hp_crossing *crossing = &corridor->crossings[i];
        bool slows = false;
        for (int j = 0; crossing->from > context->frenet.s && j < context->prediction->count; j++) {
            const hp_forecast *it = &context->prediction->forecasts[j];
            if (it->obstacle.type != HP_OBSTACLE_PEDESTRIAN || it->parked) continue;
            heed(context, crossing, it);
            slows |= may_use(context, crossing, it);
        }
        if (!slows || hp_is_protected_by_light(context, crossing->from)) continue;
        double decel = (context->setup->settings->drive.decel + hp_firm_decel(context)) / 2;
        double least = hp_speed_braking_to(context, crossing->from, decel);
        hp_constrain(context,
                     hp_limit_between(
                         context, crossing->from, crossing->to - context->setup->vehicle->length,
                         hp_max(approach_speed * sqrt(hp_min(context->setup->scale, 1)), least),
                         "a pedestrian is near the crossing"));
    }
}

const hp_rule hp_rule_crossings = {.apply = apply};
