/* Where on the road a step has ended. For the kernel. */
#ifndef HP_PLAN_AUTO_STEP_ROAD_H
#define HP_PLAN_AUTO_STEP_ROAD_H

#include "motion/road_bounds_wide.h"
#include "plan/auto/step.h"

/* The map's edges wherever the bodies that need an exact check can be after `period`. */
static inline void find_edges(const hp_context *context, const hp_step_limits *limits,
                              hp_batch *batch, float period, hp_edge_set *edges) {
    const float slack = 0.3F;        /* m, scaled: the most clearance that costs anything */
    const float drift_share = 0.05F; /* of the step, for a change of speed or steering in it */
    edges->count = -1;
    if (!(hp_extent_of(batch, HP_NEEDS_EXACT_EDGES).high > 0)) return;
    hp_wide low[2] = {hp_splat(HP_AUTO_FAR), hp_splat(HP_AUTO_FAR)}, high[2] = {-low[0], -low[0]};
    for (int first = 0; first < batch->count; first += HP_WIDTH) {
        hp_step step = {.batch = batch, .first = first};
        hp_mask needs = hp_above(hp_get(&step, HP_NEEDS_EXACT_EDGES), 0);
        hp_wide axis[2] = {hp_get(&step, HP_COS), hp_get(&step, HP_SIN)};
        hp_wide moved = hp_get(&step, HP_SPEED) * period;
        hp_wide room =
            slack * limits->scale +
            moved * (drift_share + 2 * limits->half_length * hp_wabs(hp_get(&step, HP_CURVATURE)));
        for (int i = 0; i < 2; i++) {
            hp_wide middle = hp_get(&step, HP_X + i) + (limits->axle + moved) * axis[i];
            hp_wide half = hp_wabs(axis[i]) * limits->half_length +
                           hp_wabs(axis[1 - i]) * limits->half_width + room;
            low[i] = hp_select(needs, hp_wmin(low[i], middle - half), low[i]);
            high[i] = hp_select(needs, hp_wmax(high[i], middle + half), high[i]);
        }
    }
    hp_extent x = hp_extent_across(low[0], high[0]), y = hp_extent_across(low[1], high[1]);
    hp_edges_in(context->setup->map, &context->scene->prediction->frame,
                (hp_bounds){{(double)x.low, (double)y.low}, {(double)x.high, (double)y.high}},
                edges);
}

HP_INLINE void measure_edges(hp_step *step, const hp_wide bounds[4], hp_wide slant,
                             hp_wide exact_below, const hp_edge_set *edges) {
    const hp_step_limits *limits = step->limits;
    hp_wide d = hp_get(step, HP_D), swing = limits->half_length * slant;
    hp_wide half_width = hp_splat(limits->half_width);
    hp_wide rough = hp_wmin(hp_wide_bound_clearance(d + swing, half_width, bounds[1], bounds[0]),
                            hp_wide_bound_clearance(d - swing, half_width, bounds[3], bounds[2]));
    hp_mask needs = hp_above(hp_get(step, HP_NEEDS_EXACT_EDGES), 0);
    step->edge = rough;
    if (edges->count >= 0 && hp_any(needs))
        step->edge = hp_select(needs,
                               hp_wide_edge_clearance(edges, &step->center, limits->half_length,
                                                      limits->half_width, limits->scale),
                               rough);
    hp_set(step, HP_NEEDS_EXACT_EDGES, exact_below - rough);
}

/* The steering aims no nearer to an edge than the wanted offset does, or than this, m, scaled. */
HP_INLINE void bound_aim(const hp_step *step, const hp_wide bounds[4], hp_wide right,
                         hp_wide left) {
    const float clearance = 0.2F;
    const hp_step_limits *limits = step->limits;
    hp_wide lean = -limits->half_length * limits->axle * hp_get(step, HP_STEER);
    float room = limits->half_width + clearance * limits->scale;
    hp_wide leftmost = hp_wmin(bounds[0] - lean, bounds[2] + lean) - room;
    hp_wide rightmost = hp_wmax(bounds[1] - lean, bounds[3] + lean) + room;
    hp_set(step, HP_LEFTMOST, hp_wmin(hp_wmax(leftmost, step->wanted_offset), left));
    hp_set(step, HP_RIGHTMOST, hp_wmax(hp_wmin(rightmost, step->wanted_offset), right));
}

HP_INLINE void locate(hp_step *step, const hp_edge_set *edges) {
    const hp_context *context = step->context;
    const hp_step_limits *limits = step->limits;
    hp_wide_pose axle = {hp_get(step, HP_X), hp_get(step, HP_Y), hp_get(step, HP_COS),
                         hp_get(step, HP_SIN)};
    step->center = hp_wide_pose_ahead(axle, hp_splat(limits->axle));
    hp_wide row = hp_row_of(context, hp_get(step, HP_S));
    hp_wide place[4], bend[4], bounds[4], speeds[4], space[4], lane[4];
    hp_read_row(context, row, offsetof(hp_road_row, x), place);
    hp_read_row(context, row, offsetof(hp_road_row, curvature), bend);
    hp_wide_pose line = {place[0], place[1], place[2], place[3]};
    hp_wide_frenet at = hp_wide_project(&line, bend[0], step->center.x, step->center.y);
    hp_wide upright = axle.cos * line.cos + axle.sin * line.sin;
    hp_wide slant = axle.sin * line.cos - axle.cos * line.sin - bend[0] * at.ahead * upright;
    hp_wide steer = (bend[1] + bend[2] * at.ahead) * at.stretch;
    hp_set(step, HP_S, row * context->spacing + context->first_s + at.ahead);
    hp_set(step, HP_D, at.d);
    hp_set(step, HP_STEER, steer);
    hp_set(step, HP_STEER_SLOPE, bend[2] * at.stretch * at.stretch);
    hp_set(step, HP_HEADING_ERROR, slant + limits->axle * steer * upright);
    step->legal_speed = bend[3];
    hp_read_row(context, row, offsetof(hp_road_row, safe_square), speeds);
    step->safe_speed = hp_wsqrt(hp_positive(speeds[0] + 2 * speeds[1] * at.ahead));
    step->safe_accel = speeds[1];
    step->wanted_offset = speeds[2];
    hp_read_row(context, row, offsetof(hp_road_row, front_left), bounds);
    measure_edges(step, bounds, slant, speeds[3], edges);
    hp_read_row(context, row, offsetof(hp_road_row, space_right), space);
    step->space_excess = hp_positive(hp_wmax(space[0] - at.d, at.d - space[1]));
    bound_aim(step, bounds, space[2], space[3]);
    hp_read_row(context, row, offsetof(hp_road_row, lane_center), lane);
    step->lane_center = lane[0];
    step->lane_width = lane[1];
    step->route_weight = lane[2];
}

#endif
