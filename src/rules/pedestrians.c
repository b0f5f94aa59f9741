/* Anywhere on the road, the vehicle gives way to someone who is crossing, and slows for someone who
 * stands at the kerb facing it. */
#include "rules/pedestrians.h"

#include "motion/margin.h"
#include "predict/obstacle.h"
#include "rules/lights.h"

/* It passes ahead of a pedestrian only with this much time to spare, and behind one after this, s.
 */
static const double lead = 1;
static const double lag = 0.3;

/* Someone who comes across the road slower than this, m/s, is walking along it or standing. */
static const double crossing_speed = 0.3;

static const double crossing_width =
    5; /* the most along the road that one crossing takes, m, scaled */

static const double shuffling_speed = 0.15; /* m/s: any slower is as good as standing */
static const double running_speed = 2;      /* m/s */
static const double corner_time = 3;        /* to walk round a corner, s */

/* Someone this near the body, m, scaled, who faces the road within the angle with this cosine,
 * could step out. The vehicle passes at a speed that they are likely to survive, m/s. */
static const double kerb_room = 2.2;
static const double facing = 0.7;
static const double kerb_speed = 8.3;

/* Whether its future never steps onto the road. */
static bool is_kept_off(const hp_rule_context *context, const hp_forecast *pedestrian) {
    hp_frenet_box first = pedestrian->frenet;
    hp_frenet_box last = hp_forecast_frenet_at(pedestrian, pedestrian->last);
    const hp_section *from = hp_corridor_section(context->setup->corridor, first.s);
    const hp_section *to = hp_corridor_section(context->setup->corridor, last.s);
    return (first.d > from->left && last.d > to->left) ||
           (first.d < from->right && last.d < to->right);
}

void hp_give_way_to_pedestrian(hp_rule_context *context, const hp_forecast *pedestrian, double room,
                               double line, const char *reason) {
    double half = context->setup->vehicle->length / 2;
    double from = INFINITY;
    double until = -INFINITY;
    double far = -INFINITY;
    double near = INFINITY;
    double same_place = crossing_width * context->setup->scale;
    for (int step = pedestrian->first; step <= pedestrian->last; step += 2) {
        hp_frenet_box box = hp_forecast_frenet_at(pedestrian, step);
        box.half_across += room;
        /* The vehicle is on its way from its present offset to the reference line. */
        if (!hp_is_in_track(
                context, &box,
                hp_clamp(box.d, hp_min(context->frenet.d, 0), hp_max(context->frenet.d, 0))))
            continue;
        /* Round a corner, the same straight walk may come near the line again. */
        if (isfinite(from) && hp_outside(box.s, far - same_place, near + same_place) > 0) break;
        from = hp_min(from, step * HP_STEP);
        until = step + 2 > context->prediction->steps ? INFINITY : step * HP_STEP + lag;
        near = hp_min(near, box.s - box.half_along);
        far = hp_max(far, box.s + box.half_along);
    }
    if (!isfinite(from) || is_kept_off(context, pedestrian) || near < context->front ||
        near > context->reach)
        return;
    hp_margin margin = hp_margin_for(context->setup->vehicle, HP_OBSTACLE_PEDESTRIAN);
    line = hp_min(line, near - margin.most);
    bool must_go_on = !hp_can_stop_at(context, line);
    if (hp_arrival_time(context, far + half) + (must_go_on ? 0 : lead) < from ||
        hp_stopping_decel(context->speed, near - context->front) > hp_hardest_decel(context))
        return;
    hp_constraint stop = hp_stop_between(context, line, near - margin.least, reason);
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

/* That includes someone with a foot on the kerb, or who stands within a step of it. */
static bool is_on_pavement(const hp_map *map, const hp_obstacle_pose *pose) {
    const double kerb_reach = 3; /* m: a corner's waiting area is often no lane of its own */
    hp_point point = hp_pose_position(pose);
    hp_lane_place places[HP_MAX_NEAR_LANES];
    int count = hp_map_lanes_near(map, point, kerb_reach, places, HP_MAX_NEAR_LANES);
    bool near_pavement = false;
    for (int i = 0; i < count; i++)
        near_pavement |= !hp_lane_is_carriageway(&map->lanes[places[i].lane]);
    const double step = 0.7; /* m */
    double around = pose->speed <= shuffling_speed ? 2 * step : 0;
    hp_box body =
        hp_box_at(pose->x, pose->y, pose->yaw, pose->length + around, pose->width + around);
    return near_pavement && (!hp_map_is_on_road(map, point) || hp_map_blocks(map, &body));
}

/* Whether a straight walk goes on to run along the road more than across it, as it does for someone
 * who is rounding a corner. */
static bool follows_kerb(const hp_forecast *pedestrian) {
    const int ahead = (int)(corner_time / HP_STEP);
    hp_frenet_box box =
        hp_forecast_frenet_at(pedestrian, hp_clampi(ahead, pedestrian->first, pedestrian->last));
    return fabs(box.speed_along) > fabs(box.speed_across);
}

/* Someone on a pavement stays on it if they are following its kerb. Otherwise they stop at the kerb
 * for a vehicle that could not stop for them with ordinary braking, or that has a light. Someone
 * who runs may not. */
static void expect_to_wait(const hp_rule_context *context, hp_forecast *pedestrian) {
    const hp_setup *setup = context->setup;
    const hp_frenet_box *box = &pedestrian->frenet;
    const hp_obstacle_pose *pose = &pedestrian->obstacle.pose;
    if (pedestrian->known || pose->speed > running_speed ||
        box->s < context->frenet.s - 2 * setup->vehicle->length || box->s > context->reach ||
        fabs(box->d) > pose->speed * HP_MAX_HORIZON + setup->vehicle->length)
        return;
    double margin = hp_margin_for(setup->vehicle, HP_OBSTACLE_PEDESTRIAN).most;
    bool walks = pose->speed > shuffling_speed;
    if (walks && hp_can_stop_at(context, box->s - box->half_along - margin) &&
        !hp_is_protected_by_light(context, box->s) && !follows_kerb(pedestrian))
        return;
    if (!is_on_pavement(setup->map, pose)) return;
    hp_point position = hp_pose_position(pose);
    hp_point heading = hp_direction(pose->yaw);
    if (hp_map_is_on_road(setup->map, position)) {
        /* Whoever has stepped off the kerb and is heading across is crossing. */
        if (walks && !follows_kerb(pedestrian)) return;
        hp_forecast_stop_within(context->prediction, pedestrian, 0);
    } else if (!pedestrian->stands) {
        double reach = pose->speed * HP_MAX_HORIZON;
        double to_kerb = hp_map_free_distance(setup->map, position, heading, reach);
        if (to_kerb < reach)
            hp_forecast_stop_within(context->prediction, pedestrian,
                                    hp_max(to_kerb - pose->width, 0));
    }
    pedestrian->on_pavement = true;
}

static void apply(hp_rule_context *context) {
    double margin = hp_margin_for(context->setup->vehicle, HP_OBSTACLE_PEDESTRIAN).most;
    for (int i = 0; i < context->prediction->count; i++) {
        hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        if (it->obstacle.type != HP_OBSTACLE_PEDESTRIAN) continue;
        expect_to_wait(context, it);
        if (!it->on_pavement &&
            fabs(box->speed_across) > hp_max(crossing_speed, fabs(box->speed_along) / 2))
            hp_give_way_to_pedestrian(context, it, margin, INFINITY,
                                      "a pedestrian is crossing the road");
        else if (!it->known && could_step_out(context, it) &&
                 !hp_is_protected_by_light(context, box->s))
            hp_constrain(context,
                         hp_limit_between(context, box->s - context->setup->vehicle->length, box->s,
                                          kerb_speed * sqrt(hp_min(context->setup->scale, 1)),
                                          "a pedestrian at the kerb could step out"));
    }
}

const hp_rule hp_rule_pedestrians = {.apply = apply};
