#include "plan/freespace/local_path.h"

#include <string.h>

#include "math/arc.h"
#include "motion/speed_profile.h"

/* A walking pace, m/s, times the root of the scale. */
static const double squeezing_speed = 1;

hp_station hp_station_at(const hp_local_path *path, double s) {
    double at = hp_clamp((s - path->first) / path->spacing, 0, path->count - 1);
    const hp_station *a = &path->stations[hp_mini((int)at, path->count - 2)];
    const hp_station *b = a + 1;
    double u = at - (double)(a - path->stations);
    return (hp_station){.descent = hp_lerp(a->descent, b->descent, u),
                        .offset = hp_lerp(a->offset, b->offset, u),
                        .heading = hp_lerp(a->heading, b->heading, u),
                        .curvature = hp_lerp(a->curvature, b->curvature, u),
                        .limit = hp_lerp(a->limit, b->limit, u)};
}

/* Past its ends a stretch keeps its curvature, so that the wheels are right from the first metre.
 */
static hp_reference_point route_at(const hp_stretch *stretch, double s) {
    double within = stretch->is_corridor ? s : hp_clamp(s, 0, stretch->line->length);
    hp_reference_point on = hp_reference_at(stretch->line, within);
    if (within == s) return on;
    on.frame = hp_arc_end(&on.frame, (hp_arc){s - within, on.curvature});
    on.heading += (s - within) * on.curvature;
    return on;
}

/* Stations stay where they were from cycle to cycle, so that the path does too. */
static void place_stations(const hp_local_task *task, double behind, hp_local_path *path) {
    const hp_setup *setup = task->scene->setup;
    const hp_stretch *stretch = task->stretch;
    double speed = hp_max(fabs(task->scene->start.speed), stretch->speed);
    double ahead = hp_max(speed * setup->settings->freespace.horizon,
                          hp_square(speed) / setup->settings->drive.decel);
    ahead = hp_clamp(stretch->stop - stretch->s, 0, ahead + 2 * setup->vehicle->length) + behind;
    path->spacing = setup->vehicle->length / 20;
    while (behind + ahead > (HP_STATIONS - 4) * path->spacing) path->spacing *= 2;
    path->first = floor((stretch->s - behind) / path->spacing) * path->spacing;
    path->count = (int)((behind + ahead) / path->spacing) + 4;
    for (int i = 0; i < path->count; i++)
        path->stations[i].on = route_at(stretch, hp_station_s(path, i));
}

/* A moving average, narrower near the ends. */
static void average(double *values, int count, int half) {
    double sums[HP_STATIONS + 1] = {0};
    for (int i = 0; i < count; i++) sums[i + 1] = sums[i] + values[i];
    for (int i = 0; i < count; i++) {
        int reach = hp_mini(half, hp_mini(i, count - 1 - i));
        values[i] = (sums[i + reach + 1] - sums[i - reach]) / (2 * reach + 1);
    }
}

static void smooth_offsets(const hp_local_task *task, double reach, hp_local_path *path) {
    const hp_stretch *stretch = task->stretch;
    const hp_vehicle *vehicle = task->scene->setup->vehicle;
    double offsets[HP_STATIONS];
    for (int i = 0; i < path->count; i++) {
        const hp_station *station = &path->stations[i];
        offsets[i] = station->descent;
        if (stretch->is_corridor) /* the axle runs inside the centre's bend */
            offsets[i] += station->on.curvature * hp_square(vehicle->rear_axle) / 2;
    }
    for (int pass = 0; pass < 3; pass++)
        average(offsets, path->count, (int)(reach / 3 / path->spacing + 0.5));
    for (int i = 0; i < path->count; i++) {
        double s = hp_station_s(path, i);
        /* A cusp or a goal has to be met exactly. */
        if (!stretch->is_corridor)
            offsets[i] *= hp_smoothstep((stretch->stop - s) / (2 * vehicle->length));
        /* The vehicle is on the last path, so the new one grows out of that. */
        double share = task->last->count ? hp_smoothstep((s - stretch->s) / (2 * reach)) : 1;
        path->stations[i].offset =
            share < 1 ? hp_lerp(hp_station_at(task->last, s).offset, offsets[i], share)
                      : offsets[i];
    }
}

/* A route's curvature jumps between arcs, and the wheels need some way to follow. They get up to
 * `reach` where that hardly moves the path. */
static void ease(const hp_local_task *task, double reach, const hp_local_path *path,
                 double *headings) {
    const hp_setup *setup = task->scene->setup;
    double ramp = setup->vehicle->length * (task->careful ? 0.05 : 0.25);
    double tolerance = setup->settings->route.margin * setup->scale / 3;
    int half = (int)(reach / 2 / path->spacing);
    double eased[HP_STATIONS];
    double shifts[HP_STATIONS];
    average(headings, path->count, (int)(ramp / path->spacing + 0.5));
    if (task->careful || task->stretch->is_corridor) return;
    memcpy(eased, headings, sizeof(double) * (size_t)path->count);
    average(eased, path->count, half);
    for (int i = 0; i < path->count; i++) shifts[i] = fabs(eased[i] - headings[i]) * reach;
    for (int pass = 0; pass < 2; pass++) average(shifts, path->count, half);
    for (int i = 0; i < path->count; i++)
        headings[i] = hp_lerp(headings[i], eased[i], tolerance / hypot(shifts[i], tolerance));
}

static void find_headings(const hp_local_task *task, double reach, hp_local_path *path) {
    hp_station *stations = path->stations;
    double headings[HP_STATIONS] = {0};
    double rates[HP_STATIONS]; /* of the path's length to the route's */
    for (int i = 0; i < path->count; i++) {
        int before = hp_maxi(i - 1, 0);
        int after = hp_mini(i + 1, path->count - 1);
        hp_point direction = {hp_max(1 - stations[i].on.curvature * stations[i].offset, 0.1),
                              (stations[after].offset - stations[before].offset) /
                                  ((after - before) * path->spacing)};
        headings[i] = stations[i].on.heading + (direction.y == 0 ? 0 : hp_heading(direction));
        rates[i] = hp_norm(direction);
    }
    ease(task, reach, path, headings);
    for (int i = 0; i < path->count; i++) {
        int middle = hp_maxi(hp_mini(i, path->count - 2), 1);
        stations[i].heading = headings[i];
        stations[i].curvature =
            (headings[middle + 1] - headings[middle - 1]) / (2 * path->spacing * rates[i]);
    }
}

/* Whether the body has less than its margin from an obstacle that the route goes round. */
static bool is_squeezed(const hp_local_task *task, const hp_station *at) {
    const hp_costmap *costmap = task->stretch->costmap;
    const hp_vehicle *vehicle = task->scene->setup->vehicle;
    if (!costmap || costmap->box_count == 0) return false;
    double due = hp_margin_for(vehicle, HP_OBSTACLE_CAR).least;
    hp_frame axle = {hp_from_frame(&at->on.frame, (hp_point){0, at->offset}),
                     hp_direction(at->heading)};
    hp_box body = {hp_frame_ahead(&axle, hp_body_lead(task)), vehicle->length / 2,
                   vehicle->width / 2};
    return hp_costmap_box_gap(costmap, &body, due) < due;
}

static double limit_at(const hp_local_task *task, const hp_local_path *path, int index) {
    const hp_setup *setup = task->scene->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    const hp_stretch *stretch = task->stretch;
    const hp_station *at = &path->stations[index];
    double s = hp_station_s(path, index);
    double speed_scale = sqrt(setup->scale);
    double lateral = hp_min(setup->settings->drive.lateral_accel, 0.7 * hp_grip(vehicle));
    double turning = fabs(at[1].curvature - path->stations[hp_maxi(index - 1, 0)].curvature) /
                     (2 * path->spacing) / (1 + hp_square(at->curvature * hp_wheelbase(vehicle)));
    double limit = hp_min(sqrt(lateral / hp_max(fabs(at->curvature), 1e-9)),
                          0.7 * hp_max_curvature_rate(vehicle) / hp_max(turning, 1e-9));
    if (s >= stretch->slow_from) limit = hp_min(limit, stretch->slow_speed);
    if (stretch->costmap) /* Du's margin is a step at full speed; here the speed gives way */
        limit =
            hp_min(limit, speed_scale *
                              (1 + 5 * hp_max(hp_side_gap(task, &at->on.frame, s, at->offset), 0) /
                                       setup->scale));
    else if (setup->settings->drive.obey_speed_limits)
        limit = hp_min(limit, hp_corridor_section(setup->corridor, s)->legal_speed);
    return hp_clamp(limit, 0.15 * speed_scale, vehicle->max_speed);
}

static void limit_speeds(const hp_local_task *task, double reach, hp_local_path *path) {
    const hp_setup *setup = task->scene->setup;
    double decel = 0.7 * hp_ordinary_limits(setup->vehicle, setup->settings).decel;
    /* The last stations are smoothed from one side only, and will change. */
    int settled = path->count - 1 - (int)(reach / path->spacing);
    double next = setup->vehicle->max_speed;
    double soon = task->stretch->s + 2 * setup->vehicle->length;
    path->squeezed_until = -INFINITY;
    for (int i = path->count - 1; i >= 0; i--) {
        if (i > 0 && i < settled) {
            next = hp_min(hp_speed_before(next, decel, path->spacing), limit_at(task, path, i));
            if (is_squeezed(task, &path->stations[i])) {
                next = hp_min(next, squeezing_speed * sqrt(setup->scale));
                double s = hp_station_s(path, i);
                if (s < soon) path->squeezed_until = hp_max(path->squeezed_until, s);
            }
        }
        path->stations[i].limit = next;
    }
}

void hp_lay_local_path(const hp_local_task *task, hp_local_path *path) {
    const hp_setup *setup = task->scene->setup;
    double reach =
        hp_max(2 * setup->vehicle->length, 2.2 * sqrt(setup->scale) * task->stretch->speed);
    if (task->careful) reach /= 2;
    place_stations(task, reach + setup->vehicle->length / 2, path);
    hp_find_boundaries(task, path);
    hp_descend_field(task, task->stretch->s + 0.6 * reach, path);
    smooth_offsets(task, reach, path);
    find_headings(task, reach, path);
    limit_speeds(task, reach, path);
}
