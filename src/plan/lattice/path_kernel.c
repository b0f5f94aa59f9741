/* Solves the spirals, runs each on along the reference line, and gives it Li's path costs. */
#include "motion/road_bounds_wide.h"
#include "plan/lattice/cover.h"

#define REAL hp_wide
#define SCALAR float
#define SINCOS hp_wsincos
#include "plan/lattice/spiral_newton.h"

static const float least_radius_share = 0.1F; /* of the line's radius, for a path inside a bend */
/* Scaled metres that a start inside the margin may still lose. */
static const float start_leeway = 0.03F;
/* In scaled metres: a lane's width, which normalises Li (20) and (23). */
static const float deviation_unit = 3.5F;
/* An edge is less of a danger than an obstacle, so its cost is lower and ends sooner. */
static const float edge_nearness = 0.6F, edge_nearness_slope = 1.5F;
static const float steering_share = 0.85F; /* of the steering's rate; the rest is the tracker's */
/* Speed² shed a metre by a smoothed ramp, over its deceleration. */
static const float ramp_braking_factor = 1.6F;
static const float edge_stop_gap = 0.3F;        /* m, scaled, to rest short of a road edge */
static const float blocked_path_cost = 4.0F;    /* of a path that is blocked at once */
static const float closest_pass_divisor = 3.0F; /* of obstacle_weight, for the closest pass */
static const float solved_miss_squared = 1e-3F; /* m², scaled: a spiral ends within 3 cm */
static const float shortest_spiral = 0.1F;      /* m, scaled */

enum { NEWTON_STEPS = 4 };

typedef struct road_sample {
    hp_wide s, d;
    hp_wide cos, sin, heading, curvature, last_offset, speed_limit, left, right, wanted_offset;
} road_sample;

HP_INLINE road_sample project(const hp_candidate_set *set, hp_wide x, hp_wide y, hp_wide hint) {
    hp_wide row =
        hp_wround(hp_wclamp((hint + set->behind) / set->sample_spacing, 0, HP_LATTICE_SAMPLES - 1));
    hp_wide_int index = hp_truncate(row) * (int)(sizeof(hp_lattice_sample) / sizeof(float));
    const float *table = (const float *)set->samples;
    hp_wide a[4], b[4], c[4];
    hp_gather4(table, index, a);
    hp_gather4(table + 4, index, b);
    hp_gather4(table + 8, index, c);
    hp_wide_frenet at = hp_wide_project(&(hp_wide_pose){a[0], a[1], a[2], a[3]}, b[1], x, y);
    return (road_sample){row * set->sample_spacing - set->behind + at.ahead,
                         at.d,
                         a[2],
                         a[3],
                         b[0] + b[1] * at.ahead,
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
typedef struct path_point {
    hp_wide_pose pose;
    hp_wide heading, curvature, s;
} path_point;

HP_INLINE void step_along(const hp_candidate_set *set, const spiral *path, hp_wide offset,
                          float distance, path_point *at) {
    float step = set->station_spacing;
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
    road_sample road = project(set, x, y, at->s + step);
    hp_wide drift = hp_where(beyond, road.d - offset);
    at->s = road.s;
    at->heading = hp_select(beyond, road.heading, heading);
    at->curvature = hp_select(
        beyond, road.curvature / hp_wmax(1 - road.curvature * offset, hp_splat(least_radius_share)),
        spiral_curvature(path, u));
    hp_wsincos(at->heading, &sine, &cosine);
    at->pose = (hp_wide_pose){x + drift * road.sin, y - drift * road.cos, cosine, sine};
}

/* From the body's sides to the road's edges, at a distance ahead of the rear axle. */
HP_INLINE hp_wide edge_clearance(const hp_candidate_set *set, const path_point *at, float ahead,
                                 road_sample *road) {
    *road = project(set, at->pose.x + ahead * at->pose.cos, at->pose.y + ahead * at->pose.sin,
                    at->s + ahead);
    hp_wide aligned = hp_wabs(at->pose.cos * road->cos + at->pose.sin * road->sin);
    return hp_wide_bound_clearance(road->d, (float)set->vehicle->width / 2 * aligned, road->right,
                                   road->left);
}

/* Where a falling clearance first passes below a floor. */
typedef struct crossing {
    hp_wide floor, last, distance;
} crossing;

HP_INLINE void track_crossing(const hp_candidate_set *set, int station, hp_wide clearance,
                              crossing *self) {
    /* A start inside the margin may drive out of it, but no further in. */
    if (station == 0)
        *self = (crossing){hp_wmin(hp_splat((float)set->settings->margin * set->scale),
                                   clearance - start_leeway * set->scale),
                           clearance, hp_splat(HP_FAR)};
    hp_wide distance = ((float)station - (self->floor - clearance) / (self->last - clearance)) *
                       set->station_spacing;
    self->distance =
        hp_select(hp_less(clearance, self->floor) & hp_above(self->distance, HP_FAR / 2), distance,
                  self->distance);
    self->last = clearance;
}

HP_INLINE hp_wide standing_clearance(const hp_candidate_set *set, const hp_wide_pose *pose) {
    hp_wide least = hp_splat(HP_FAR);
    for (int i = 0; i < set->prediction->count; i++)
        if (set->prediction->forecasts[i].stands)
            least = hp_wmin(least, cover_clearance(set, pose, set->prediction->forecasts[i].boxes));
    return least;
}

/* Li (19) to (21) and (23), at one station. */
HP_INLINE hp_wide station_cost(const hp_candidate_set *set, const path_point *at,
                               const road_sample *center, hp_wide edge, hp_wide standing,
                               float max_curvature) {
    const hp_lattice_settings *weights = set->settings;
    float widest = deviation_unit * set->scale;
    float near = (float)weights->clearance * set->scale;
    hp_wide nearness =
        hp_wsquare(hp_wclamp(1 - standing / near, 0, 1)) +
        hp_wsquare(hp_wclamp(edge_nearness - edge_nearness_slope * edge / near, 0, edge_nearness));
    return (float)weights->obstacle_weight * nearness +
           (float)weights->deviation_weight * hp_wabs(center->d - center->wanted_offset) / widest +
           (float)weights->smoothness_weight * hp_wabs(at->curvature) / max_curvature +
           (float)weights->consistency_weight * hp_wabs(center->d - center->last_offset) / widest;
}

static void lay_block(hp_candidate_set *set, int first, const spiral *path, hp_mask solved) {
    const hp_vehicle *vehicle = set->vehicle;
    const float axle = (float)vehicle->rear_axle, half = (float)vehicle->length / 2,
                wheelbase = (float)hp_wheelbase(vehicle);
    const float max_curvature = (float)hp_max_curvature(vehicle), max_rate = set->curvature_rate;
    const int costed =
        hp_clampi((int)(set->preview / set->station_spacing), 1, HP_LATTICE_STATIONS);
    path_point at = {{hp_splat(-axle), hp_splat(0), hp_splat(1), hp_splat(0)},
                     hp_splat(0),
                     hp_splat(set->curvature),
                     hp_splat(-axle)};
    hp_wide_int index = hp_slot_indices(first) *
                        (int)(HP_LATTICE_STATIONS * sizeof(hp_lattice_station) / sizeof(float));
    hp_wide nearest = hp_splat(HP_FAR);
    hp_wide cost = {0}, sharpest = {0}, slow_at = hp_splat(HP_FAR), slow_speed = hp_splat(HP_FAR),
            urgency = hp_splat(HP_FAR);
    crossing edges = {0}, obstacles = {0};
    for (int station = 0; station < HP_LATTICE_STATIONS; station++) {
        float distance = (float)station * set->station_spacing;
        hp_wide before = at.curvature;
        if (station > 0) step_along(set, path, hp_load(set->ends.offset + first), distance, &at);
        road_sample center, end;
        hp_wide edge = hp_wmin(edge_clearance(set, &at, axle, &center),
                               edge_clearance(set, &at, axle + half, &end));
        edge = hp_wmin(edge, edge_clearance(set, &at, axle - half, &end));
        hp_wide bend = hp_wabs(at.curvature);
        hp_wide standing = standing_clearance(set, &at.pose);
        track_crossing(set, station,
                       hp_select(hp_above(bend, max_curvature), hp_splat(-HP_FAR), edge), &edges);
        track_crossing(set, station, standing, &obstacles);
        nearest = hp_wmin(nearest, standing);
        if (station < costed)
            cost += station_cost(set, &at, &center, edge, standing, max_curvature);
        sharpest = hp_wmax(sharpest, hp_where(hp_above(path->length, distance), bend));
        /* Li (12), and (6): |dk/ds| <= (dk/dt)max / v. */
        hp_wide steering = steering_share * max_rate * (1 + hp_wsquare(wheelbase * bend)) *
                           set->station_spacing / (hp_wabs(at.curvature - before) + 1e-9F);
        hp_wide limit = hp_wmin(hp_wmin(hp_wsqrt(set->lateral_accel / (bend + 1e-6F)), steering),
                                center.speed_limit);
        hp_wide key = limit * limit + ramp_braking_factor * set->decel * distance;
        hp_mask binds = hp_less(key, urgency);
        urgency = hp_select(binds, key, urgency);
        slow_at = hp_select(binds, hp_splat(distance), slow_at);
        slow_speed = hp_select(binds, limit, slow_speed);
        float *row = (float *)set->stations +
                     station * (ptrdiff_t)(sizeof(hp_lattice_station) / sizeof(float));
        hp_scatter4(row, index, (hp_wide[4]){at.pose.x, at.pose.y, at.heading, at.curvature});
        hp_scatter4(row + 4, index,
                    (hp_wide[4]){center.s, center.d, hp_wmin(edge, standing), hp_splat(0)});
    }
    hp_wide stop = hp_wmin(edges.distance - edge_stop_gap * set->scale,
                           obstacles.distance - (float)set->settings->stop_gap * set->scale);
    /* Li (22). Where the paper drops a blocked path, it stays as a place to stop, at a price. */
    cost = cost / (float)costed +
           (float)set->settings->length_weight * hp_positive(1 - path->length / set->preview) +
           blocked_path_cost *
               hp_wclamp(1 - stop / (HP_LATTICE_STATIONS * set->station_spacing), 0, 1);
    /* A mean along the path hides one close pass, so that is priced too. */
    cost += hp_where(
        hp_above(obstacles.distance, HP_FAR / 2),
        (float)set->settings->obstacle_weight / closest_pass_divisor *
            hp_wsquare(hp_positive(1 - nearest / ((float)set->settings->clearance * set->scale))));
    hp_store(set->paths.cost + first, hp_select(solved, cost, hp_splat(INFINITY)));
    hp_store(set->paths.free + first, edges.distance);
    hp_store(set->paths.stop + first, stop);
    hp_store(set->paths.bend_speed + first, hp_wsqrt(set->lateral_accel / (sharpest + 1e-6F)));
    hp_store(set->paths.slow_at + first, slow_at);
    hp_store(set->paths.slow_speed + first, slow_speed);
}

void HP_KERNEL(hp_candidates_lay_paths)(hp_candidate_set *set) {
    for (int i = 0; i < set->path_count; i += HP_WIDTH) {
        spiral path = {hp_splat(set->curvature),         hp_load(set->ends.x + i),
                       hp_load(set->ends.y + i),         hp_load(set->ends.heading + i),
                       hp_load(set->ends.curvature + i), hp_load(set->ends.bulge + i),
                       hp_load(set->ends.length + i)};
        hp_wide miss = {0};
        for (int step = 0; step < NEWTON_STEPS; step++) miss = spiral_improve(&path);
        hp_mask solved = hp_below(miss, solved_miss_squared * set->scale * set->scale) &
                         hp_above(path.length, shortest_spiral * set->scale) &
                         hp_below(path.length, 2 * set->preview);
        path.bulge = hp_where(solved, path.bulge);
        path.length = hp_select(solved, path.length, hp_splat(set->preview));
        lay_block(set, i, &path, solved);
    }
}
