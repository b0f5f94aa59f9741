/* Solves the spirals, runs each on along the reference line, and gives it Li's path costs. */
#include "plan/lattice/cover.h"

#define REAL hp_wide
#define SCALAR float
#define SINCOS hp_wsincos
#include "plan/lattice/spiral_newton.h"

typedef struct on_road {
    hp_wide s, d;
    hp_wide cos, sin, heading, curvature, last_offset, speed_limit, left, right, wanted_offset;
} on_road;

HP_INLINE on_road project(const hp_fan *fan, hp_wide x, hp_wide y, hp_wide hint) {
    hp_wide row = hp_wround(hp_wclamp((hint + fan->behind) / fan->row_spacing, 0, HP_FAN_ROWS - 1));
    hp_wide_int index = hp_truncate(row) * (int)(sizeof(hp_fan_row) / sizeof(float));
    const float *table = (const float *)fan->rows;
    hp_wide a[4], b[4], c[4];
    hp_gather4(table, index, a);
    hp_gather4(table + 4, index, b);
    hp_gather4(table + 8, index, c);
    hp_wide along = (x - a[0]) * a[2] + (y - a[1]) * a[3];
    hp_wide across = (y - a[1]) * a[2] - (x - a[0]) * a[3];
    hp_wide ahead = along / hp_wmax(1 - b[1] * across, hp_splat(0.3F));
    return (on_road){row * fan->row_spacing - fan->behind + ahead,
                     across - b[1] * along * ahead / 2,
                     a[2],
                     a[3],
                     b[0] + b[1] * ahead,
                     b[1],
                     b[2],
                     b[3],
                     c[0],
                     c[1],
                     c[2]};
}

HP_INLINE hp_wide spiral_curvature(const spiral *path, hp_wide u) {
    return u * (1 - u) * (6 * path->heading + 2 * path->bulge * (1 - 2 * u)) / path->length +
           path->start_curvature * (1 - u) * (1 - 3 * u) + path->end_curvature * u * (3 * u - 2);
}

/* The rear axle, as it moves from station to station. */
typedef struct walker {
    wide_pose pose;
    hp_wide heading, curvature, s;
} walker;

HP_INLINE void walk(const hp_fan *fan, const spiral *path, hp_wide offset, float distance,
                    walker *at) {
    float step = fan->station_spacing;
    hp_mask beyond = hp_below(path->length, distance);
    hp_wide u = hp_wmin(distance / path->length, hp_splat(1));
    hp_wide middle = hp_select(beyond, at->heading + at->curvature * step / 2,
                               spiral_heading(path, (distance - step / 2) / path->length));
    hp_wide heading =
        hp_select(beyond, at->heading + at->curvature * step, spiral_heading(path, u));
    hp_wide sine, cosine;
    /* The chord runs along the mean heading, by Simpson's rule. */
    hp_wsincos((at->heading + 4 * middle + heading) / 6, &sine, &cosine);
    hp_wide chord = step * (1 - hp_wsquare(heading - at->heading) / 24);
    hp_wide x = at->pose.x + chord * cosine;
    hp_wide y = at->pose.y + chord * sine;
    on_road road = project(fan, x, y, at->s + step);
    hp_wide drift = hp_where(beyond, road.d - offset);
    at->s = road.s;
    at->heading = hp_select(beyond, road.heading, heading);
    at->curvature =
        hp_select(beyond, road.curvature / hp_wmax(1 - road.curvature * offset, hp_splat(0.1F)),
                  spiral_curvature(path, u));
    hp_wsincos(at->heading, &sine, &cosine);
    at->pose = (wide_pose){x + drift * road.sin, y - drift * road.cos, cosine, sine};
}

/* From the body's sides to the road's edges, at a distance ahead of the rear axle. */
HP_INLINE hp_wide edge_clearance(const hp_fan *fan, const walker *at, float ahead, on_road *road) {
    *road = project(fan, at->pose.x + ahead * at->pose.cos, at->pose.y + ahead * at->pose.sin,
                    at->s + ahead);
    return hp_wmin(road->left - road->d, road->d - road->right) -
           (float)fan->vehicle->width / 2 *
               hp_wabs(at->pose.cos * road->cos + at->pose.sin * road->sin);
}

/* Where a falling clearance first passes below a floor. */
typedef struct crossing {
    hp_wide floor, last, distance;
} crossing;

HP_INLINE void watch(const hp_fan *fan, int station, hp_wide clearance, crossing *self) {
    /* A start inside the margin may drive out of it, but no further in. */
    if (station == 0)
        *self = (crossing){hp_wmin(hp_splat((float)fan->settings->margin * fan->scale),
                                   clearance - 0.03F * fan->scale),
                           clearance, hp_splat(HP_FAR)};
    hp_wide distance = ((float)station - (self->floor - clearance) / (self->last - clearance)) *
                       fan->station_spacing;
    self->distance =
        hp_select(hp_less(clearance, self->floor) & hp_above(self->distance, HP_FAR / 2), distance,
                  self->distance);
    self->last = clearance;
}

HP_INLINE hp_wide standing_clearance(const hp_fan *fan, const wide_pose *pose) {
    hp_wide least = hp_splat(HP_FAR);
    for (int i = 0; i < fan->prediction->count; i++)
        if (fan->prediction->forecasts[i].stands)
            least = hp_wmin(least, cover_clearance(fan, pose, fan->prediction->forecasts[i].boxes));
    return least;
}

/* Li (19) to (21) and (23), at one station. */
HP_INLINE hp_wide station_cost(const hp_fan *fan, const walker *at, const on_road *center,
                               hp_wide edge, hp_wide standing, float max_curvature) {
    const hp_lattice_settings *weights = fan->settings;
    float widest = 3.5F * fan->scale;
    float near = (float)weights->clearance * fan->scale;
    hp_wide nearness = hp_wsquare(hp_wclamp(1 - standing / near, 0, 1)) +
                       hp_wsquare(hp_wclamp(0.6F - 1.5F * edge / near, 0, 0.6F));
    return (float)weights->obstacle_weight * nearness +
           (float)weights->deviation_weight * hp_wabs(center->d - center->wanted_offset) / widest +
           (float)weights->smoothness_weight * hp_wabs(at->curvature) / max_curvature +
           (float)weights->consistency_weight * hp_wabs(center->d - center->last_offset) / widest;
}

static void lay_block(hp_fan *fan, int first, const spiral *path, hp_mask solved) {
    const hp_vehicle *vehicle = fan->vehicle;
    const float axle = (float)vehicle->rear_axle, half = (float)vehicle->length / 2,
                wheelbase = (float)hp_wheelbase(vehicle);
    const float max_curvature = (float)hp_max_curvature(vehicle),
                max_rate = (float)hp_max_curvature_rate(vehicle);
    const int costed = hp_clampi((int)(fan->preview / fan->station_spacing), 1, HP_FAN_STATIONS);
    walker at = {{hp_splat(-axle), hp_splat(0), hp_splat(1), hp_splat(0)},
                 hp_splat(0),
                 hp_splat(fan->curvature),
                 hp_splat(-axle)};
    hp_wide_int index =
        hp_lane_indices(first) * (int)(HP_FAN_STATIONS * sizeof(hp_fan_station) / sizeof(float));
    hp_wide nearest = hp_splat(HP_FAR);
    hp_wide cost = {0}, sharpest = {0}, slow_at = hp_splat(HP_FAR), slow_speed = hp_splat(HP_FAR),
            urgency = hp_splat(HP_FAR);
    crossing edges = {0}, obstacles = {0};
    for (int station = 0; station < HP_FAN_STATIONS; station++) {
        float distance = (float)station * fan->station_spacing;
        hp_wide before = at.curvature;
        if (station > 0) walk(fan, path, hp_load(fan->ends.offset + first), distance, &at);
        on_road center, end;
        hp_wide edge = hp_wmin(edge_clearance(fan, &at, axle, &center),
                               edge_clearance(fan, &at, axle + half, &end));
        edge = hp_wmin(edge, edge_clearance(fan, &at, axle - half, &end));
        hp_wide bend = hp_wabs(at.curvature);
        hp_wide standing = standing_clearance(fan, &at.pose);
        watch(fan, station, hp_select(hp_above(bend, max_curvature), hp_splat(-HP_FAR), edge),
              &edges);
        watch(fan, station, standing, &obstacles);
        nearest = hp_wmin(nearest, standing);
        if (station < costed)
            cost += station_cost(fan, &at, &center, edge, standing, max_curvature);
        sharpest = hp_wmax(sharpest, hp_where(hp_above(path->length, distance), bend));
        /* Li (12), and (6): |dk/ds| <= (dk/dt)max / v. */
        hp_wide steering = 0.85F * max_rate * (1 + hp_wsquare(wheelbase * bend)) *
                           fan->station_spacing / (hp_wabs(at.curvature - before) + 1e-9F);
        hp_wide limit = hp_wmin(hp_wmin(hp_wsqrt(fan->lateral_accel / (bend + 1e-6F)), steering),
                                center.speed_limit);
        hp_wide key = limit * limit + 1.6F * fan->decel * distance;
        hp_mask binds = hp_less(key, urgency);
        urgency = hp_select(binds, key, urgency);
        slow_at = hp_select(binds, hp_splat(distance), slow_at);
        slow_speed = hp_select(binds, limit, slow_speed);
        float *row =
            (float *)fan->stations + station * (ptrdiff_t)(sizeof(hp_fan_station) / sizeof(float));
        hp_scatter4(row, index, (hp_wide[4]){at.pose.x, at.pose.y, at.heading, at.curvature});
        hp_scatter4(row + 4, index, (hp_wide[4]){center.s, center.d, center.s, center.d});
    }
    hp_wide stop = hp_wmin(edges.distance - 0.3F * fan->scale,
                           obstacles.distance - (float)fan->settings->stop_gap * fan->scale);
    /* Li (22). Where the paper drops a blocked path, it stays as a place to stop, at a price. */
    cost = cost / (float)costed +
           (float)fan->settings->length_weight * hp_positive(1 - path->length / fan->preview) +
           4 * hp_wclamp(1 - stop / (HP_FAN_STATIONS * fan->station_spacing), 0, 1);
    /* A mean along the path hides one close pass, so that is priced too. */
    cost += hp_where(
        hp_above(obstacles.distance, HP_FAR / 2),
        (float)fan->settings->obstacle_weight / 3 *
            hp_wsquare(hp_positive(1 - nearest / ((float)fan->settings->clearance * fan->scale))));
    hp_store(fan->paths.cost + first, hp_select(solved, cost, hp_splat(INFINITY)));
    hp_store(fan->paths.free + first, edges.distance);
    hp_store(fan->paths.stop + first, stop);
    hp_store(fan->paths.bend_speed + first, hp_wsqrt(fan->lateral_accel / (sharpest + 1e-6F)));
    hp_store(fan->paths.slow_at + first, slow_at);
    hp_store(fan->paths.slow_speed + first, slow_speed);
}

void HP_KERNEL(hp_fan_lay_paths)(hp_fan *fan) {
    for (int i = 0; i < fan->path_count; i += HP_WIDTH) {
        spiral path = {hp_splat(fan->curvature),         hp_load(fan->ends.x + i),
                       hp_load(fan->ends.y + i),         hp_load(fan->ends.heading + i),
                       hp_load(fan->ends.curvature + i), hp_load(fan->ends.bulge + i),
                       hp_load(fan->ends.length + i)};
        hp_wide miss = {0};
        for (int step = 0; step < 4; step++) miss = spiral_improve(&path);
        hp_mask solved = hp_below(miss, 1e-3F * fan->scale * fan->scale) &
                         hp_above(path.length, 0.1F * fan->scale) &
                         hp_below(path.length, 2 * fan->preview);
        path.bulge = hp_where(solved, path.bulge);
        path.length = hp_select(solved, path.length, hp_splat(fan->preview));
        lay_block(fan, i, &path, solved);
    }
}
