#include "plan/auto/variants.h"

#include <string.h>

#include "plan/draw.h"

enum { RISK_SLICES = 6, RISK_STRIDE = 6 };

bool hp_variants_init(hp_variants *variants, const hp_setup *setup, hp_arena *arena) {
    return hp_obstacle_field_init(&variants->field, setup, RISK_SLICES, RISK_STRIDE, arena);
}

static void push(hp_schedule *schedule, int from, int to, float accel) {
    for (int step = from; step < to; step++) schedule->moves[step].accel += accel;
}

static void shift(hp_schedule *schedule, int from, int to, float offset) {
    for (int step = from; step < to; step++) schedule->moves[step].offset += offset;
}

static void hand_to_driver(hp_schedule *schedule, int from, int to) {
    for (int step = from; step < to; step++) {
        schedule->moves[step].accel = 0;
        schedule->moves[step].drives = 1;
    }
}

static void hold(hp_schedule *schedule, int from, int to, float accel) {
    for (int step = from; step < to; step++) {
        schedule->moves[step].accel = accel;
        schedule->moves[step].drives = 0;
    }
}

/* Each aim that is near a lane's centre, or near the wanted offset, becomes just that. */
static void center(const hp_outlook *outlook, const float *start, hp_schedule *schedule,
                   float near) {
    for (int step = 0; step < HP_AUTO_STEPS; step++) {
        hp_move *move = &schedule->moves[step];
        float s = start[HP_Q_SPEED] * (float)(step * HP_STEP + 1);
        const hp_guide *guide = hp_outlook_guide(outlook, s);
        const hp_section *section =
            hp_corridor_section(outlook->setup->corridor, outlook->scene->frenet.s + s);
        float lane = section->lane_center[hp_section_lane(section, move->offset)];
        if (fabsf(move->offset - guide->wanted) < near * guide->lane_width)
            move->offset = guide->wanted;
        else if (fabsf(move->offset - lane) < near * guide->lane_width)
            move->offset = lane;
    }
}

static void vary(hp_variants *self, const hp_outlook *outlook, const float *start, int turn) {
    static const int windows[][2] = {{0, 10},  {10, 24}, {0, 30},
                                     {24, 44}, {0, 5},   {40, HP_AUTO_STEPS}};
    const int *window = windows[turn % HP_COUNT(windows)];
    hp_schedule *all = self->schedules;
    float scale = (float)outlook->setup->scale;
    hand_to_driver(&all[2], 0, HP_AUTO_STEPS);
    center(outlook, start, &all[2], 0.5F);
    hand_to_driver(&all[3], window[0], window[1]);
    center(outlook, start, &all[4], 0.5F);
    for (int step = 0; step < HP_AUTO_STEPS; step++) all[4].moves[step].agility = HP_GENTLE;
    hand_to_driver(&all[5], 0, HP_AUTO_STEPS);
    for (int side = 0; side < 2; side++) {
        float sign = side ? 1 : -1;
        push(&all[6 + side], 0, HP_AUTO_STEPS / 2, 0.08F * sign);
        push(&all[8 + side], window[0], window[1], 0.35F * sign);
        shift(&all[10 + side], 0, turn % 2 ? HP_AUTO_STEPS : 24, 0.15F * scale * sign);
    }
    push(&all[12], 0, 14, -1.2F);
    hold(&all[13], 0, 12, start[HP_Q_ACCEL] / 2);
    /* Sooner, and later. */
    for (int step = 0; step < HP_AUTO_STEPS; step++) {
        all[14].moves[step] = all[0].moves[hp_mini(step + 2, HP_AUTO_STEPS - 1)];
        all[15].moves[step].offset = all[0].moves[hp_maxi(step - 3, 0)].offset;
    }
}

static void add_risk(hp_variants *self, const hp_outlook *outlook, int step, float *risk) {
    const hp_squad *squad = &self->squad;
    if (step % RISK_STRIDE || step / RISK_STRIDE >= RISK_SLICES ||
        outlook->setup->settings->automatic.risk_weight == 0)
        return;
    hp_obstacle_field_add(&self->field.shape, &self->field.slices[step / RISK_STRIDE], HP_VARIANTS,
                          squad->rows[HP_Q_S], squad->rows[HP_Q_D], squad->rows[HP_Q_SPEED], NULL,
                          risk);
}

void hp_variants_drive(hp_variants *variants, const hp_outlook *outlook,
                       const float start[HP_Q_STATE_END], const hp_schedule *base,
                       const hp_schedule *rival, float offset, int turn) {
    const hp_setup *setup = outlook->setup;
    hp_squad *squad = &variants->squad;
    for (int i = 0; i < HP_VARIANTS; i++) variants->schedules[i] = *base;
    vary(variants, outlook, start, turn);
    if (rival)
        variants->schedules[1] = *rival;
    else
        push(&variants->schedules[1], 0, 14, 1);
    hp_squad_fill(squad, start);
    squad->count = HP_VARIANTS;
    float risk[HP_VARIANTS] = {0};
    for (int lane = 0; lane < HP_VARIANTS; lane++) squad->rows[HP_Q_OFFSET][lane] = offset;
    for (int step = 0; step < HP_AUTO_STEPS;) {
        for (int lane = 0; lane < HP_VARIANTS; lane++) {
            hp_move move = variants->schedules[lane].moves[step];
            if (move.offset != squad->rows[HP_Q_OFFSET][lane])
                squad->rows[HP_Q_COST][lane] +=
                    hp_move_cost(setup, squad->rows[HP_Q_OFFSET][lane], move);
            hp_squad_order(squad, lane, move);
        }
        int stride = step < HP_AUTO_FINE_STEPS ? 1 : 2;
        step += stride;
        HP_PICK_KERNEL(hp_squad_advance, setup->isa)(outlook, squad, step, stride);
        hp_variant_step *kept = &variants->steps[step];
        memcpy(kept->speed, squad->rows[HP_Q_SPEED], sizeof kept->speed);
        memcpy(kept->curvature, squad->rows[HP_Q_CURVATURE], sizeof kept->curvature);
        memcpy(kept->x, squad->rows[HP_Q_X], sizeof kept->x);
        memcpy(kept->y, squad->rows[HP_Q_Y], sizeof kept->y);
        add_risk(variants, outlook, step, risk);
    }
    HP_PICK_KERNEL(hp_squad_appraise, setup->isa)(outlook, squad, HP_AUTO_STEPS);
    float weight = (float)setup->settings->automatic.risk_weight / RISK_SLICES;
    for (int i = 0; i < HP_VARIANTS; i++) {
        /* Those that go back to plain driving need gain nothing. */
        float reluctance = i == 2 || i == 5 ? -0.1F : i == 0 || i == 3 || i == 4 ? 0 : 0.12F;
        variants->ranks[i] = squad->rows[HP_Q_TOTAL][i] + weight * risk[i] + reluctance;
    }
}

int hp_variants_best(const hp_variants *variants) {
    int best = -1;
    float least = INFINITY;
    for (int i = 0; i < HP_VARIANTS; i++) {
        /* A near tie goes to the earlier one, so that rounding does not decide. */
        if (!(variants->ranks[i] < least - 2e-3F)) continue;
        least = variants->ranks[i];
        best = i;
    }
    return best;
}

void hp_variants_trajectory(const hp_variants *variants, const hp_scene *scene, int variant,
                            hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    /* Past the fine steps only as far as a longer guard needs. */
    int wanted = (int)ceil(scene->setup->settings->guard.horizon / HP_STEP) + 2;
    trajectory->count = hp_clampi(wanted, HP_AUTO_FINE_STEPS, HP_AUTO_STEPS) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        int left = i > HP_AUTO_FINE_STEPS && i % 2 ? 2 : 1;
        const hp_variant_step *to = &variants->steps[i + left - 1];
        double accel = (to->speed[variant] - from->speed) / (left * HP_STEP);
        double curvature = hp_lerp(from->curvature, to->curvature[variant], 1.0 / left);
        trajectory->points[i] =
            hp_waypoint_advance(from, vehicle, HP_STEP, accel, curvature, false);
        if (left == 1 && to->speed[variant] == 0)
            trajectory->points[i].speed = trajectory->points[i].accel = 0;
    }
    hp_trajectory_derive(trajectory, vehicle);
}

void hp_variants_draw(const hp_variants *variants, const hp_scene *scene) {
    for (int i = 0; i < HP_VARIANTS; i++) {
        hp_point points[HP_AUTO_STEPS / 2];
        for (int k = 0; k < HP_COUNT(points); k++) {
            const hp_variant_step *step = &variants->steps[2 * k + 2];
            points[k] =
                hp_from_frame(&scene->prediction->frame, (hp_point){step->x[i], step->y[i]});
        }
        float harm = variants->squad.rows[HP_Q_HARM][i];
        const char *fault = harm >= HP_COST_HIT ? "collides or leaves the road" : "breaks a rule";
        hp_draw(scene, &(hp_mark){.layer = "candidates",
                                  .points = points,
                                  .point_count = HP_COUNT(points),
                                  .tag = harm >= HP_COST_RULE ? fault : NULL,
                                  .value = variants->ranks[i]});
    }
}
