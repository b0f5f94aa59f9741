/* Drives each path with each speed profile, through the predictions. */
#include "plan/lattice/trapezoid.h"

static const float margin_steps = 10.0F; /* over which the margin grows in */
/* The cost of missing the goal sideways, over missing it along the road. */
static const float goal_across_weight = 2.0F;
static const float grip_share = 0.95F; /* the rest is the tracker's */
/* In scaled m/s: speed errors are relative to the wanted speed, or else to this. */
static const float least_speed_unit = 5.0F;

/* A fault past the guard's horizon costs this, less the later it comes. */
static const float late_fault_weight = 30.0F, late_fault_fade = 3.0F; /* the second in steps */
static const float after_goal_share = 0.1F;                           /* once the goal is reached */
/* A collision is the worse fault. */
static const float late_collision_factor = 3.0F, late_edge_divisor = 8.0F;
static const float difference_time = 0.01F; /* s, each way, for the acceleration of a profile */

/* The margin for the tracker's error is a steep cost and no limit, since a late swerve with less
 * room is better than none. */
static const float shortfall_cost = 50; /* for each scaled metre */
static const float error_decay = 0.9F;  /* in a step: an error outlasts its turn by about 1 s */

static const float step_time = (float)HP_STEP;

typedef struct candidate_state {
    hp_wide_pose pose;
    hp_wide heading, curvature, s, d, clearance;
    hp_wide distance, speed, accel;
} candidate_state;

HP_INLINE void advance(const hp_candidate_set *set, const trapezoid *shape, int first, int step,
                       candidate_state *at) {
    enum { FLOATS = sizeof(hp_lattice_station) / sizeof(float) };
    hp_wide speed = trapezoid_speed(set, shape, (float)step * step_time);
    at->accel = (speed - at->speed) * (1 / step_time);
    at->distance += (speed + at->speed) * (step_time / 2);
    at->speed = speed;
    hp_wide place = at->distance * (1 / set->station_spacing);
    hp_wide_int station = hp_truncate(hp_wclamp(place, 0, HP_LATTICE_STATIONS - 2));
    hp_wide u = place - hp_to_wide(station);
    hp_wide_int index = (hp_slot_indices(first) * HP_LATTICE_STATIONS + station) * FLOATS;
    const float *table = (const float *)set->stations;
    hp_wide a[4], b[4], road[4];
    hp_gather4(table, index, a);
    hp_gather4(table + 4, index, road);
    hp_gather4(table + FLOATS, index, b);
    hp_wide bow = hp_positive(u * (1 - u)) * (set->station_spacing / 2);
    at->curvature = a[3] + (b[3] - a[3]) * hp_wmin(u, hp_splat(1));
    at->heading = a[2] + (b[2] - a[2]) * u + bow * (a[3] - b[3]);
    hp_wide dx = b[0] - a[0], dy = b[1] - a[1];
    at->pose.x = a[0] + dx * u + dy * bow * at->curvature;
    at->pose.y = a[1] + dy * u - dx * bow * at->curvature;
    hp_wsincos(at->heading, &at->pose.sin, &at->pose.cos);
    at->s = road[0] + u * set->station_spacing;
    at->d = road[1];
    at->clearance = road[2];
}

/* How near the moving obstacles are, from 0 to about 1, and whether any is hit. */
HP_INLINE hp_wide traffic_cost(const hp_candidate_set *set, const candidate_state *at, int step,
                               hp_mask *hit) {
    const float near = (float)set->settings->clearance * set->scale;
    const float front = (float)(set->vehicle->rear_axle + set->vehicle->length / 2),
                half_width = (float)set->vehicle->width / 2;
    /* The margin grows in, so that a start inside it can drive out. */
    const float margin =
        (float)set->settings->margin * set->scale * hp_minf((float)step / margin_steps, 1);
    hp_wide gap = (float)set->settings->stop_gap * set->scale +
                  (float)set->settings->headway * at->speed + 1e-3F;
    hp_wide nearness = {0};
    for (int i = 0; i < set->prediction->count; i++) {
        const hp_forecast *forecast = &set->prediction->forecasts[i];
        if (!hp_forecast_exists(forecast, step)) continue;
        const hp_future_box *box = &forecast->boxes[step];
        hp_wide dx = box->x - at->pose.x, dy = box->y - at->pose.y;
        hp_wide ahead = dx * at->pose.cos + dy * at->pose.sin;
        hp_wide aside = hp_wabs(dy * at->pose.cos - dx * at->pose.sin);
        float size = box->half_length + box->half_width + set->radius + near;
        hp_mask close = hp_below(aside, size) & hp_above(ahead, set->circles[0] - size) &
                        hp_less(ahead, front + size + gap);
        if (!hp_any(close)) continue;
        hp_wide clearance = cover_clearance(set, &at->pose, box);
        if (!forecast->follows) *hit |= close & hp_below(clearance, margin);
        if (forecast->stands) continue;
        hp_mask leads = hp_below(aside, box->half_width + half_width) & hp_above(ahead, front);
        hp_wide crowding = hp_where(
            leads, hp_wsquare(hp_wclamp(1 - (ahead - front - box->half_length) / gap, 0, 1)));
        nearness += hp_where(close, crowding + hp_wsquare(hp_positive(1 - clearance / near)));
    }
    return nearness;
}

/* How much of the tracker's likely error the clearance has no room for, m. */
HP_INLINE hp_wide tracking_shortfall(const hp_candidate_set *set, const candidate_state *at,
                                     hp_wide lateral) {
    hp_wide error = hp_wmin(set->tracking_gain * lateral, hp_splat(set->most_tracking_margin));
    return hp_positive(error -
                       hp_positive(at->clearance - (float)set->settings->margin * set->scale));
}

HP_INLINE hp_wide goal_miss(const hp_candidate_set *set, const candidate_state *at) {
    return (hp_woutside(at->s, set->goal.s_min, set->goal.s_max) +
            goal_across_weight * hp_woutside(at->d, set->goal.d_min, set->goal.d_max)) /
               set->scale +
           hp_woutside(at->speed, set->goal.speed_min, set->goal.speed_max);
}

HP_INLINE hp_wide_int reject(hp_wide_int rejection, hp_mask now, hp_rejection reason) {
    return rejection | (hp_equal_int(rejection, HP_ACCEPTED) & now & (int32_t)reason);
}

static void evaluate_block(hp_candidate_set *set, int profile, int first) {
    const hp_lattice_settings *weights = set->settings;
    const hp_vehicle *vehicle = set->vehicle;
    const float turn = set->curvature_rate * step_time, wheelbase = (float)hp_wheelbase(vehicle),
                grip = grip_share * (float)hp_grip(vehicle);
    const float per_speed =
        (float)weights->speed_weight / hp_maxf(set->wanted_speed, least_speed_unit * set->scale);
    trapezoid shape = make_trapezoid(set, &set->profiles[profile], first);
    hp_wide path_cost = hp_load(set->paths.cost + first);
    hp_wide_int rejection =
        reject(hp_splat_int(HP_ACCEPTED), ~hp_below(path_cost, HP_FAR), HP_NO_SPIRAL);
    hp_wide recent_lateral = {0}, shortfall = {0};
    candidate_state at = {.curvature = hp_splat(set->curvature), .speed = hp_splat(set->speed)};
    hp_wide sum = {0}, late_fault_cost = {0}, miss = hp_splat(HP_FAR);
    for (int step = 1; step <= set->steps && hp_any(hp_equal_int(rejection, HP_ACCEPTED)); step++) {
        hp_wide before = at.curvature;
        advance(set, &shape, first, step, &at);
        hp_wide lateral = hp_wabs(at.curvature) * at.speed * at.speed;
        hp_wide effort = lateral * lateral + at.accel * at.accel;
        hp_mask sharp =
            hp_less(turn * (1 + hp_wsquare(wheelbase * before)), hp_wabs(at.curvature - before)) |
            hp_above(effort, grip * grip);
        hp_mask off_road = hp_less(hp_load(set->paths.free + first), at.distance);
        recent_lateral = hp_wmax(lateral, recent_lateral * error_decay);
        shortfall = hp_wmax(shortfall, tracking_shortfall(set, &at, recent_lateral));
        hp_mask hit = {0};
        sum += (float)weights->obstacle_weight * traffic_cost(set, &at, step, &hit) +
               per_speed * hp_wabs(at.speed - set->wanted_speed) +
               (float)weights->comfort_weight * effort +
               hp_wsquare(hp_positive(lateral - set->lateral_accel));
        if (step <= set->sure_steps) off_road |= hp_above(at.s, set->dead_end);
        if (step <= set->sure_steps)
            rejection =
                reject(reject(reject(rejection, sharp, HP_TOO_SHARP), off_road, HP_OFF_ROAD), hit,
                       HP_COLLIDES);
        /* Once the goal is reached, what follows matters little. */
        hp_wide late_cost =
            hp_splat(late_fault_weight * ((float)(set->steps - step) + late_fault_fade) /
                     (float)set->steps) *
            hp_select(hp_above(miss, 0), hp_splat(1), hp_splat(after_goal_share));
        late_fault_cost =
            hp_wmax(late_fault_cost, hp_where(hit, late_collision_factor * late_cost) +
                                         hp_where(off_road | sharp, late_cost / late_edge_divisor));
        if (step >= set->goal.first && step <= set->goal.last)
            miss = hp_wmin(miss, goal_miss(set, &at));
    }
    /* With time left after the horizon, only running past the goal is a miss. */
    if (set->goal.open_ended)
        miss = hp_wmin(miss, hp_positive(at.s - set->goal.s_max) / set->scale);
    hp_wide cost = path_cost + sum / (float)set->steps + late_fault_cost +
                   shortfall * (shortfall_cost / set->scale) + set->profiles[profile].penalty +
                   (float)weights->goal_weight * hp_wsqrt(hp_where(hp_below(miss, HP_FAR), miss));
    hp_store(set->costs[profile] + first,
             hp_select(hp_equal_int(rejection, HP_ACCEPTED), cost, hp_splat(INFINITY)));
    hp_store_int(set->rejections[profile] + first, rejection);
}

void HP_KERNEL(hp_candidates_evaluate)(hp_candidate_set *set) {
    for (int first = 0; first < set->path_count; first += HP_WIDTH)
        for (int profile = 0; profile < set->profile_count; profile++)
            evaluate_block(set, profile, first);
}

void HP_KERNEL(hp_candidates_trace)(const hp_candidate_set *set, int profile, int path,
                                    hp_trajectory *trajectory) {
    int slot = path % HP_WIDTH;
    float axle = (float)set->vehicle->rear_axle;
    trapezoid shape = make_trapezoid(set, &set->profiles[profile], path - slot);
    candidate_state at = {.speed = hp_splat(set->speed)};
    trajectory->count = set->steps + 1;
    for (int step = 1; step <= set->steps; step++) {
        advance(set, &shape, path - slot, step, &at);
        float time = (float)step * step_time;
        hp_wide x = at.pose.x + axle * at.pose.cos, y = at.pose.y + axle * at.pose.sin;
        hp_wide accel = (trapezoid_speed(set, &shape, time + difference_time) -
                         trapezoid_speed(set, &shape, time - difference_time)) /
                        (2 * difference_time);
        trajectory->points[step] = (hp_waypoint){step * HP_STEP,
                                                 (double)HP_SLOT(x, slot),
                                                 (double)HP_SLOT(y, slot),
                                                 (double)HP_SLOT(at.heading, slot),
                                                 (double)HP_SLOT(at.speed, slot),
                                                 (double)HP_SLOT(accel, slot),
                                                 (double)HP_SLOT(at.curvature, slot),
                                                 0};
    }
}
