/* The most speed at each row from which braking makes every bend, limit and stop ahead. */
#include "plan/auto/context.h"

static void apply_limit(hp_context *context, const hp_constraint *limit) {
    float from = (float)(limit->s - context->scene->frenet.s);
    float to = (float)(limit->s_end - context->scene->frenet.s);
    if (limit->kind != HP_SPEED_LIMIT || hp_is_waived(context->setup, limit) || to < 0 ||
        from > context->first_s + context->spacing * (float)context->row_count)
        return;
    for (int i = hp_row_index(context, from); i <= hp_row_index(context, to); i++)
        context->rows[i].safe_square =
            hp_minf(context->rows[i].safe_square, (float)hp_square(limit->speed));
}

/* A goal that is to be reached slowly is braked for as a bend is. */
static void apply_goal(hp_context *context) {
    const hp_corridor_goal *goal = &context->setup->corridor->goal;
    if (!goal->has_place || !isfinite(goal->speed_max) || !context->goal.set ||
        hp_goal_is_at_rest(context->setup, &context->goal))
        return;
    double s = context->scene->frenet.s + (double)hp_goal_stop(&context->goal);
    apply_limit(context, &(hp_constraint){.kind = HP_SPEED_LIMIT,
                                          .s = s,
                                          .s_end = goal->s_max,
                                          .speed = context->goal.speed_max});
}

void hp_set_safe_speeds(hp_context *context, const hp_accel_limits *limits) {
    const hp_corridor *corridor = context->setup->corridor;
    const hp_constraints *constraints = context->scene->constraints;
    float lateral = (float)limits->lateral;
    float decel = (float)limits->decel;
    for (int i = 0; i < context->row_count; i++) {
        const hp_reference_sample *sample = &context->row_samples[i];
        float to_end = hp_maxf(context->end - context->first_s - (float)i * context->spacing, 0);
        context->rows[i].safe_square =
            hp_minf(hp_minf(sample->steering_square, lateral * sample->radius),
                    hp_square_speed_before(0, decel, to_end));
    }
    for (int i = 0; i < constraints->count; i++) apply_limit(context, &constraints->list[i]);
    for (int i = 0; i < context->decision.constraint_count; i++)
        apply_limit(context, &context->decision.constraints[i]);
    apply_goal(context);
    /* Beyond the rows, the corridor's own backward pass stands in. */
    int beyond = hp_mini(context->first_row + context->row_count, corridor->line.count - 1);
    float next = (float)hp_square(corridor->sections[beyond].safe_speed);
    float per_distance = 1 / (2 * context->spacing);
    for (int i = context->row_count - 1; i >= 0; i--) {
        hp_road_row *row = &context->rows[i];
        row->safe_square =
            hp_minf(row->safe_square, hp_square_speed_before(next, decel, context->spacing));
        row->safe_accel = hp_maxf(hp_minf((next - row->safe_square) * per_distance, 0), -decel);
        next = row->safe_square;
    }
}
