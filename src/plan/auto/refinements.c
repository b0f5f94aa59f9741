#include "plan/auto/refinements.h"

#include <string.h>

enum {
    BASE,
    RIVAL, /* the plan that a search would replace; or, with none, more acceleration at once */
    DRIVEN_AND_CENTRED,
    DRIVEN_IN_WINDOW,
    CENTRED,
    DRIVEN,
    TRIMMED,              /* slower, and then faster, over the first half */
    PUSHED = TRIMMED + 2, /* the same, by more, in the window */
    SHIFTED = PUSHED + 2, /* right, and then left */
    BRAKED = SHIFTED + 2,
    EASED, /* half the present acceleration is held */
    SOONER,
    LATER_ACROSS
};

/* The steps that PUSHED and DRIVEN_IN_WINDOW change, one window a cycle in turn. */
static const int windows[][2] = {{0, 10}, {10, 24}, {0, 30}, {24, 44}, {0, 5}, {40, HP_AUTO_STEPS}};

/* Steps. */
enum { AT_ONCE = 14, EASING = 12, SHORT_SHIFT = 24, SOONER_BY = 2, LATER_BY = 3 };

/* Acceleration offsets, as shares of the comfortable acceleration. */
static const float trim_share = 0.035F, push_share = 0.15F, at_once_share = 0.43F,
                   braking_share = 0.5F;

static const float shift_size = 0.15F; /* m, scaled */

/* Added to the rank, so that a plan changes only for a gain: a fixed part and a share of its cost,
 * up to a bound. Going back to the driver model needs none, and a near tie goes to the earlier
 * refinement, so that rounding does not decide. */
static const float change_threshold = 0.12F, threshold_share = 0.015F, most_threshold = 0.8F;
static const float driven_bonus = 0.1F;
static const float tie = 2e-3F;

static void push(hp_control_sequence *sequence, int from, int to, float accel) {
    for (int step = from; step < to; step++) sequence->primitives[step].accel += accel;
}

static void hold(hp_control_sequence *sequence, int from, int to, float accel, float driven) {
    for (int step = from; step < to; step++) {
        sequence->primitives[step].accel = accel;
        sequence->primitives[step].driven = driven;
        sequence->primitives[step].urgent = 0;
    }
}

static void make_urgent(hp_control_sequence *sequence, int from, int to) {
    for (int step = from; step < to; step++) sequence->primitives[step].urgent = 1;
}

/* Each aim becomes the wanted offset, or else the nearest lane's centre. */
static void center(const hp_context *context, float speed, hp_control_sequence *sequence) {
    for (int step = 0; step < HP_AUTO_STEPS; step++) {
        hp_primitive *primitive = &sequence->primitives[step];
        int index = hp_row_index(context, speed * (float)(step * HP_STEP + 1));
        const hp_section *section = &context->setup->corridor->sections[context->first_row + index];
        float wanted = context->row_samples[index].wanted;
        float near = context->rows[index].lane_width / 2;
        if (fabsf(primitive->offset - wanted) < near) {
            primitive->offset = wanted;
            continue;
        }
        float lane = section->lane_center[hp_section_lane(section, primitive->offset)];
        if (fabsf(primitive->offset - lane) < near) primitive->offset = lane;
    }
}

static void vary(hp_control_sequence *all, const hp_context *context, const hp_rollout_state *start,
                 int cycle) {
    const int *window = windows[cycle % HP_COUNT(windows)];
    hp_accel_limits comfort = hp_comfort_limits(context->setup->vehicle);
    float accel = (float)comfort.accel;
    push(&all[RIVAL], 0, AT_ONCE, at_once_share * accel);
    make_urgent(&all[RIVAL], 0, AT_ONCE);
    center(context, start->fields[HP_SPEED], &all[CENTRED]);
    all[DRIVEN_AND_CENTRED] = all[CENTRED];
    hold(&all[DRIVEN_AND_CENTRED], 0, HP_AUTO_STEPS, 0, 1);
    for (int step = 0; step < HP_AUTO_STEPS; step++)
        all[CENTRED].primitives[step].bandwidth = HP_GENTLE;
    hold(&all[DRIVEN_IN_WINDOW], window[0], window[1], 0, 1);
    hold(&all[DRIVEN], 0, HP_AUTO_STEPS, 0, 1);
    for (int side = 0; side < 2; side++) {
        float sign = side ? 1 : -1;
        push(&all[TRIMMED + side], 0, HP_AUTO_STEPS / 2, trim_share * accel * sign);
        push(&all[PUSHED + side], window[0], window[1], push_share * accel * sign);
        for (int step = 0; step < (cycle % 2 ? HP_AUTO_STEPS : SHORT_SHIFT); step++)
            all[SHIFTED + side].primitives[step].offset +=
                shift_size * (float)context->setup->scale * sign;
    }
    /* Where the driver model asks for more than comfort, it gets its way; else it brakes a little
     * more. */
    if (start->fields[HP_DRIVER_ACCEL] < -comfort.decel) {
        hold(&all[BRAKED], 0, HP_AUTO_STEPS, 0, 1);
        make_urgent(&all[BRAKED], 0, HP_AUTO_STEPS);
    } else {
        push(&all[BRAKED], 0, AT_ONCE, -braking_share * accel);
    }
    hold(&all[EASED], 0, EASING, start->fields[HP_ACCEL] / 2, 0);
    for (int step = 0; step < HP_AUTO_STEPS; step++) {
        all[SOONER].primitives[step] =
            all[BASE].primitives[hp_mini(step + SOONER_BY, HP_AUTO_STEPS - 1)];
        all[LATER_ACROSS].primitives[step].offset =
            all[BASE].primitives[hp_maxi(step - LATER_BY, 0)].offset;
    }
}

static float threshold_of(int index, bool has_rival, float base_cost) {
    float threshold = hp_minf(change_threshold + threshold_share * base_cost, most_threshold);
    if (index == RIVAL && has_rival) return -threshold;
    if (index == DRIVEN_AND_CENTRED || index == DRIVEN) return -driven_bonus;
    return index == BASE || index == DRIVEN_IN_WINDOW || index == CENTRED ? 0 : threshold;
}

void hp_drive_refinements(hp_refinements *refinements, const hp_context *context,
                          const hp_rollout_state *start, const hp_control_sequence *base,
                          const hp_control_sequence *rival, int cycle) {
    _Static_assert(LATER_ACROSS + 1 == HP_REFINEMENTS, "the refinements fill the widest vector");
    hp_isa isa = context->setup->isa;
    hp_batch *batch = &refinements->batch;
    for (int i = 0; i < HP_REFINEMENTS; i++) refinements->sequences[i] = *base;
    vary(refinements->sequences, context, start, cycle);
    if (rival) refinements->sequences[RIVAL] = *rival;
    hp_batch_fill(batch, start, batch->count = HP_REFINEMENTS);
    batch->work = 0;
    batch->totals = context->scene->recorder->draw ? &refinements->totals : NULL;
    if (batch->totals) memset(batch->totals, 0, sizeof *batch->totals);
    for (int step = 0; step < HP_AUTO_STEPS;) {
        for (int slot = 0; slot < HP_REFINEMENTS; slot++)
            hp_batch_order(batch, slot, refinements->sequences[slot].primitives[step]);
        int stride = step < HP_AUTO_FINE_STEPS ? 1 : 2;
        step += stride;
        HP_PICK_KERNEL(hp_batch_advance, isa)(context, batch, step, stride);
        hp_refined_step *kept = &refinements->steps[step];
        memcpy(kept->speed, batch->fields[HP_SPEED], sizeof kept->speed);
        memcpy(kept->accel, batch->fields[HP_ACCEL], sizeof kept->accel);
        memcpy(kept->curvature, batch->fields[HP_CURVATURE], sizeof kept->curvature);
        memcpy(kept->x, batch->fields[HP_X], sizeof kept->x);
        memcpy(kept->y, batch->fields[HP_Y], sizeof kept->y);
    }
    HP_PICK_KERNEL(hp_batch_total, isa)(context, batch, HP_AUTO_STEPS);
    for (int i = 0; i < HP_REFINEMENTS; i++)
        refinements->ranks[i] = batch->fields[HP_TOTAL_COST][i] +
                                threshold_of(i, rival != NULL, batch->fields[HP_TOTAL_COST][BASE]);
}

int hp_best_refinement(const hp_refinements *refinements) {
    int best = -1;
    float least = INFINITY;
    for (int i = 0; i < HP_REFINEMENTS; i++) {
        if (!(refinements->ranks[i] < least - tie)) continue;
        least = refinements->ranks[i];
        best = i;
    }
    return best;
}

void hp_refinement_trajectory(const hp_refinements *refinements, const hp_scene *scene, int index,
                              hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    /* Past the fine steps only as far as a longer guard needs. */
    int wanted = (int)ceil(scene->setup->settings->guard.horizon / HP_STEP) + 2;
    trajectory->count = hp_clampi(wanted, HP_AUTO_FINE_STEPS, HP_AUTO_STEPS) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        hp_waypoint *point = &trajectory->points[i];
        int left = i > HP_AUTO_FINE_STEPS && i % 2 ? 2 : 1;
        const hp_refined_step *to = &refinements->steps[i + left - 1];
        double mean_accel = (to->speed[index] - from->speed) / (left * HP_STEP);
        double curvature = hp_lerp(from->curvature, to->curvature[index], 1.0 / left);
        *point = hp_waypoint_advance(from, vehicle, HP_STEP, mean_accel, curvature, false);
        point->accel = hp_lerp(from->accel, to->accel[index], 1.0 / left);
        if (left == 1 && to->speed[index] == 0) point->speed = 0;
    }
    hp_trajectory_derive(trajectory, vehicle);
}
