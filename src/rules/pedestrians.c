/* Anywhere on the road, the vehicle gives way to someone who is crossing, and slows for someone who
 * stands at the kerb facing it. */
#include "rules/pedestrians.h"

#include "motion/margin.h"

/* It passes ahead of a pedestrian only with this much time to spare, and behind one after this, s.
 */
static const double lead = 1;
static const double lag = 0.3;

/* Someone who comes across the road slower than this, m/s, is walking along it or standing. */
static const double crossing_speed = 0.3;

/* Someone this near the body, m, scaled, who faces the road within the angle with this cosine,
 * could step out. The vehicle passes at a speed that they are likely to survive, m/s. */
static const double kerb_room = 2.2;
static const double facing = 0.7;
static const double kerb_speed = 8.3;

void hp_give_way_to_pedestrian(hp_rule_context *context, const hp_forecast *pedestrian, double room,
                               double line, const char *reason) {
    double half = context->setup->vehicle->length / 2;
    double from = INFINITY;
    double until = -INFINITY;
    double far = -INFINITY;
    double near = INFINITY;
    for (int step = pedestrian->first; step <= pedestrian->last; step += 2) {
        hp_frenet_box box = hp_forecast_frenet_at(pedestrian, step);
        box.half_across += room;
        /* The vehicle is on its way from its present offset to the reference line. */
        if (!hp_is_in_track(
                context, &box,
                hp_clamp(box.d, hp_min(context->frenet.d, 0), hp_max(context->frenet.d, 0))))
            continue;
        from = hp_min(from, step * HP_STEP);
        until = step + 2 > context->prediction->steps ? INFINITY : step * HP_STEP + lag;
        near = hp_min(near, box.s - box.half_along);
        far = hp_max(far, box.s + box.half_along);
    }
    if (!isfinite(from) || near < context->front || near > context->reach) return;
    double margin = hp_margin_for(context->setup->vehicle, HP_OBSTACLE_PEDESTRIAN).most;
    line = hp_min(line, near - margin);
    bool must_go_on = hp_decel_to_stop_at(context, line) > hp_firm_decel(context);
    if (hp_arrival_time(context, far + half) + (must_go_on ? 0 : lead) < from ||
        hp_stopping_decel(context->speed, near - context->front) > hp_hardest_decel(context))
        return;
    hp_constraint stop = hp_stop_at(context, line, reason);
    stop.kind = HP_GIVE_WAY;
    stop.obstacle = pedestrian->obstacle.id;
    stop.until = until;
    stop.binds = hp_arrival_time(context, stop.s) < until;
    stop.optional = false;
    hp_constrain(context, stop);
}

static bool could_step_out(const hp_rule_context *context, const hp_forecast *pedestrian) {
    const hp_frenet_box *box = &pedestrian->frenet;
    const hp_setup *setup = context->setup;
    double gap = fabs(box->d) - box->half_across - setup->vehicle->width / 2;
    if (gap > kerb_room * setup->scale || box->s < context->frenet.s || box->s > context->reach)
        return false;
    hp_point along = hp_reference_at(&setup->corridor->line, box->s).frame.axis;
    double leftwards = hp_cross(along, hp_direction(pedestrian->obstacle.pose.yaw));
    return (box->d < 0 ? leftwards : -leftwards) > facing;
}

static void apply(hp_rule_context *context) {
    double margin = hp_margin_for(context->setup->vehicle, HP_OBSTACLE_PEDESTRIAN).most;
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        if (it->obstacle.type != HP_OBSTACLE_PEDESTRIAN) continue;
        if (fabs(box->speed_across) > hp_max(crossing_speed, fabs(box->speed_along) / 2))
            hp_give_way_to_pedestrian(context, it, margin, INFINITY,
                                      "a pedestrian is crossing the road");
        else if (!it->known && could_step_out(context, it))
            hp_constrain(context,
                         hp_limit_between(context, box->s - context->setup->vehicle->length, box->s,
                                          kerb_speed * sqrt(hp_min(context->setup->scale, 1)),
                                          "a pedestrian at the kerb could step out"));
    }
}

const hp_rule hp_rule_pedestrians = {.apply = apply};
