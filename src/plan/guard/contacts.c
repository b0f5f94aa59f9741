#include "plan/guard/contacts.h"

#include "motion/road_bounds.h"

/* Steering back from an edge swings the tail out. A body that starts over an edge may go this much
 * further over for a while, m, scaled. */
static const double tail_swing = 0.04;

/* A pedestrian stops for a vehicle that is slower than this, m/s. */
static const double resting_speed = 0.05;

static hp_box body_at(const hp_vehicle *vehicle, const hp_waypoint *point) {
    return hp_footprint(vehicle, point->x, point->y, point->yaw);
}

hp_contact_check hp_contact_check_begin(const hp_scene *scene, int last_step) {
    const hp_setup *setup = scene->setup;
    hp_box body = body_at(setup->vehicle, &scene->start);
    double overlap = hp_edge_overlap(setup->map, &body);
    return (hp_contact_check){
        .scene = scene,
        .last_step = last_step,
        .body = body,
        .local_body = hp_box_at(0, 0, 0, setup->vehicle->length, setup->vehicle->width),
        .overlap = overlap,
        .inset = overlap > 0 && isfinite(overlap) ? overlap + tail_swing * setup->scale : 0};
}

/* A start that overlaps an edge may drive on, as long as the overlap does not grow. */
static void check_edges(hp_contact_check *check, const hp_waypoint *point) {
    const hp_setup *setup = check->scene->setup;
    hp_box body = body_at(setup->vehicle, point);
    hp_swept_box sweep = {hp_box_inset(check->body, check->inset),
                          hp_box_inset(body, check->inset)};
    bool ends_deeper = check->inset > 0 && check->step == check->last_step &&
                       hp_edge_overlap(setup->map, &body) > check->overlap;
    if (ends_deeper || hp_swept_box_is_blocked(setup->map, &sweep))
        check->found.edge =
            (hp_finding){HP_FAULT_OFF_ROAD, check->step * HP_STEP, fabs(point->speed), 0};
    if (check->inset > 0 && !hp_map_blocks(setup->map, &body)) check->inset = 0;
    check->body = body;
}

/* Some guessed hits are for the other to avoid. */
static bool is_excused(const hp_forecast *forecast, bool has_reversed, bool rests) {
    bool walks_in = rests && !forecast->known && !forecast->stands &&
                    forecast->obstacle.type == HP_OBSTACLE_PEDESTRIAN;
    return (forecast->follows && !has_reversed) || walks_in;
}

/* Of several collisions in one step, the hardest counts. */
static void check_obstacles(hp_contact_check *check, const hp_waypoint *point) {
    const hp_prediction *prediction = check->scene->prediction;
    hp_finding *hit = &check->found.obstacle;
    int step = check->step;
    bool rests = hp_max(fabs(point->speed), fabs(point[-1].speed)) < resting_speed;
    check->has_reversed |= point->speed < 0;
    hp_swept_box body = {check->local_body, check->local_body};
    body.to.frame = (hp_frame){hp_to_frame(&prediction->frame, hp_waypoint_position(point)),
                               hp_vector_to_frame(&prediction->frame, hp_direction(point->yaw))};
    check->local_body = body.to;
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        if (!hp_forecast_exists(forecast, step) || is_excused(forecast, check->has_reversed, rests))
            continue;
        hp_swept_box other = {hp_forecast_local_box(forecast, hp_maxi(step - 1, forecast->first)),
                              hp_forecast_local_box(forecast, step)};
        bool appears = step == forecast->first;
        if (!hp_swept_boxes_touch(appears ? &(hp_swept_box){body.to, body.to} : &body, &other))
            continue;
        double speed = hp_distance(hp_times(body.to.frame.axis, point->speed),
                                   hp_times(other.to.frame.axis, forecast->boxes[step].speed));
        if (!hit->fault || speed > hit->speed)
            *hit = (hp_finding){HP_FAULT_COLLISION, step * HP_STEP, speed, forecast->obstacle.id};
    }
}

void hp_contact_check_advance(hp_contact_check *check, const hp_trajectory *trajectory) {
    const hp_waypoint *point = &trajectory->points[++check->step];
    if (!check->found.edge.fault) check_edges(check, point);
    if (!check->found.obstacle.fault && check->scene->prediction->count > 0)
        check_obstacles(check, point);
}
