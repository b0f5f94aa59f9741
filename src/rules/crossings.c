/* At a pedestrian crossing, the vehicle waits before it for whoever is on it or walking onto it,
 * until they are well clear. */
#include "rules/pedestrians.h"

/* Each is in metres, scaled. */
static const double room = 2.5;  /* beside the body, that is the pedestrian's */
static const double slack = 1.5; /* people cut the corners of a crossing by this much */

static void apply(hp_rule_context *context) {
    const hp_corridor *corridor = context->setup->corridor;
    double scale = context->setup->scale;
    for (int i = 0; i < corridor->crossing_count && corridor->crossings[i].from < context->reach;
         i++) {
        const hp_crossing *crossing = &corridor->crossings[i];
        if (hp_decel_to_stop_at(context, crossing->from) > hp_firm_decel(context)) continue;
        for (int j = 0; j < context->prediction->count; j++) {
            const hp_forecast *it = &context->prediction->forecasts[j];
            const hp_frenet_box *box = &it->frenet;
            const hp_section *section = hp_corridor_section(corridor, box->s);
            bool on_road = box->d > section->right && box->d < section->left;
            if (it->obstacle.type == HP_OBSTACLE_PEDESTRIAN && !it->parked &&
                hp_outside(box->s, crossing->from, crossing->to) < slack * scale &&
                (on_road || fabs(box->speed_across) > fabs(box->speed_along)))
                hp_give_way_to_pedestrian(context, it, it->stands ? 0 : room * scale,
                                          crossing->from, "a pedestrian is on the crossing");
        }
    }
}

const hp_rule hp_rule_crossings = {.apply = apply};
