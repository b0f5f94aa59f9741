#include "rules/rule.h"

/* Rules look this far ahead, in m, scaled, and in seconds at the present or the cruising speed. */
static const double least_reach = 60;
static const double reach_time = 12;

/* A bumper this far over a line, at a crawl, is still waiting at it: m, scaled, and m/s. */
static const double overhang = 1.5;
static const double crawl = 1;

/* Braking that passengers still take as ordinary, m/s², and the shares of the brakes that such
 * braking, and the hardest for a rule, may use. */
static const double firm_decel = 3.4;
static const double firm_share = 0.6;
static const double hardest_share = 0.7;

static const double braking_jerk = 4; /* with which such braking sets in, m/s³ */

/* From a decision to move off to the start of the acceleration, s. */
static const double moving_off_time = 0.3;

/* The vehicle closes a gap to the one ahead over about this long, s. */
static const double closing_time = 3;

/* A vehicle ahead that has just moved off will soon go at least this fast, m/s. */
static const double least_lead_speed = 3;

/* A follower presses if, after this long to react, it would need this much braking: s, m/s². */
static const double follower_reaction = 0.7;
static const double pressing_decel = 2.5;

/* One who is speeding up has not noticed, and goes on for this long, s. */
static const double follower_accel_time = 1.5;

/* A stop keeps this far from its line, and leaves this much to come to rest in, m, scaled. */
static const double stop_slack = 0.05;

static const double resting_speed = 0.05; /* m/s */

static const hp_rule *const rules[] = {
#define HP_RULE(name) &hp_rule_##name,
#include "rules/rules.def"
#undef HP_RULE
    NULL};

hp_right_of_way hp_find_right_of_way(const hp_rule_context *context, const hp_meeting *meeting,
                                     const char **reason) {
    for (const hp_rule *const *rule = rules; *rule; rule++) {
        hp_right_of_way right =
            (*rule)->right_of_way ? (*rule)->right_of_way(context, meeting) : HP_UNDECIDED;
        *reason = (*rule)->reason;
        if (right != HP_UNDECIDED) return right;
    }
    return HP_UNDECIDED;
}

void hp_constrain(hp_rule_context *context, hp_constraint constraint) {
    hp_constraints *all = context->constraints;
    HP_ASSERT(constraint.reason && !isnan(constraint.s));
    constraint.optional &= !context->setup->settings->drive.obey_rules;
    int at = hp_mini(all->count, HP_MAX_CONSTRAINTS - 1);
    if (at < all->count && constraint.s >= all->list[at].s) return;
    all->count = at + 1;
    for (; at > 0 && constraint.s < all->list[at - 1].s; at--) all->list[at] = all->list[at - 1];
    all->list[at] = constraint;
}

hp_constraint hp_stop_at(const hp_rule_context *context, double line, const char *reason) {
    /* Just over the line, it stays where it can stop. */
    double earliest =
        context->frenet.s + hp_braking_distance(context->speed, hp_hardest_decel(context));
    double slack = stop_slack * context->setup->scale;
    /* Once at rest near the line, it does not creep up to it. */
    if (context->memory->stood > 0 && line - context->front < overhang * context->setup->scale)
        line = hp_min(line, context->front + 2 * slack);
    return (hp_constraint){
        .kind = HP_STOP,
        .reason = reason,
        .s = hp_max(line - context->setup->vehicle->length / 2 - slack, earliest + slack),
        .until = INFINITY,
        .binds = true,
        .optional = true};
}

/* The way that is lost while braking sets in. */
static double lag_distance(const hp_rule_context *context, double decel) {
    double accel = context->start->accel;
    if (context->speed < crawl) return 0;
    double lag = hp_max(accel + decel, 0) / (2 * braking_jerk);
    return (context->speed + hp_max(accel, 0) * lag) * lag;
}

hp_constraint hp_stop_between(const hp_rule_context *context, double line, double latest,
                              const char *reason) {
    double decel = hp_firm_decel(context);
    double soonest = context->front + hp_braking_distance(context->speed, decel) +
                     lag_distance(context, decel) + 2 * stop_slack * context->setup->scale;
    return hp_stop_at(
        context, context->speed < crawl ? line : hp_max(line, hp_min(soonest, latest)), reason);
}

hp_constraint hp_limit_between(const hp_rule_context *context, double from, double to, double speed,
                               const char *reason) {
    double half = context->setup->vehicle->length / 2;
    return (hp_constraint){.kind = HP_SPEED_LIMIT,
                           .reason = reason,
                           .s = from - half,
                           .s_end = to + half,
                           .speed = speed,
                           .optional = true};
}

double hp_decel_to_stop_at(const hp_rule_context *context, double line) {
    double room = line - context->front;
    if (context->speed < crawl) room += overhang * context->setup->scale;
    return room > 0 ? hp_stopping_decel(context->speed, room) : INFINITY;
}

double hp_speed_braking_to(const hp_rule_context *context, double line, double decel) {
    return sqrt(
        hp_max(hp_square(context->speed) - 2 * decel * hp_max(line - context->front, 0), 0));
}

bool hp_can_stop_at(const hp_rule_context *context, double line) {
    double decel = hp_decel_to_stop_at(context, line);
    return decel < hp_firm_decel(context) &&
           hp_decel_to_stop_at(context, line - lag_distance(context, decel)) <
               hp_firm_decel(context);
}

double hp_firm_decel(const hp_rule_context *context) {
    return hp_min(firm_decel, firm_share * hp_brake_limit(context->setup->vehicle));
}

double hp_hardest_decel(const hp_rule_context *context) {
    return hardest_share * hp_brake_limit(context->setup->vehicle);
}

double hp_arrival_time(const hp_rule_context *context, double s) {
    const hp_constraints *constraints = context->constraints;
    if (s <= context->frenet.s) return 0;
    double place = (s - constraints->first_s) / constraints->row_spacing;
    int row = (int)hp_clamp(ceil(place), 1, constraints->rows - 1);
    double before = hp_max(hp_row_s(constraints, row - 1), context->frenet.s);
    return hp_lerp(context->arrival[row - 1], context->arrival[row],
                   (s - before) / hp_max(hp_row_s(constraints, row) - before, 1e-6));
}

const hp_passage *hp_next_passage(const hp_rule_context *context) {
    const hp_corridor *corridor = context->setup->corridor;
    double rear = context->front - context->setup->vehicle->length;
    const hp_passage *passage = corridor->passages;
    for (int i = 0; i < corridor->passage_count && passage->exit < rear; i++) passage++;
    return passage;
}

/* One that has driven up and stands facing the vehicle is no queue to wait in. */
static bool faces_back(const hp_rule_context *context, const hp_forecast *forecast) {
    hp_point along =
        hp_reference_at(&context->setup->corridor->line, forecast->frenet.s).frame.axis;
    return forecast->obstacle.type != HP_OBSTACLE_FIXED &&
           hp_dot(along, hp_direction(forecast->obstacle.pose.yaw)) < 0;
}

static const hp_forecast *find_lead(const hp_rule_context *context) {
    const hp_forecast *lead = NULL;
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        const hp_frenet_box *box = &it->frenet;
        if (it->first == 0 && box->s > context->frenet.s && box->speed_along >= 0 &&
            it->obstacle.type != HP_OBSTACLE_PEDESTRIAN &&
            fabs(box->speed_across) <= box->speed_along &&
            hp_is_in_track(context, box, context->frenet.d) && (!lead || box->s < lead->frenet.s) &&
            !faces_back(context, it))
            lead = it;
    }
    return lead;
}

/* Whether a follower that is not braking would have to brake hard if the vehicle stopped. */
static bool is_pressed(const hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    double own = hp_braking_distance(context->speed, setup->settings->drive.decel);
    for (int i = 0; i < context->prediction->count; i++) {
        const hp_forecast *it = &context->prediction->forecasts[i];
        double speed = it->frenet.speed_along + follower_accel_time * hp_max(it->obstacle.accel, 0);
        double gap = context->front - setup->vehicle->length - it->frenet.s - it->frenet.half_along;
        if (it->follows && it->obstacle.accel > -HP_VISIBLE_BRAKING && speed > context->speed &&
            hp_stopping_decel(speed, gap + own - speed * follower_reaction) > pressing_decel)
            return true;
    }
    return false;
}

static void lay_rows(hp_rule_context *context) {
    hp_constraints *constraints = context->constraints;
    const hp_reference_line *line = &context->setup->corridor->line;
    constraints->row_spacing = HP_SPACE_STRIDE * line->spacing;
    /* On fixed points of the line, so that a bound does not jitter as the vehicle moves. */
    constraints->first_s =
        floor(context->frenet.s / constraints->row_spacing) * constraints->row_spacing;
    constraints->rows = (int)hp_clamp(
        (context->reach - constraints->first_s) / constraints->row_spacing + 2, 2, HP_SPACE_ROWS);
    context->reach = hp_row_s(constraints, constraints->rows - 1);
    for (int row = 1; row < constraints->rows; row++)
        constraints->space[row] = constraints->space[0];
}

static void time_rows(hp_rule_context *context) {
    const hp_setup *setup = context->setup;
    const hp_constraints *constraints = context->constraints;
    hp_accel_limits limits = hp_ordinary_limits(setup->vehicle, setup->settings);
    const hp_forecast *lead = context->constraints->lead;
    double behind_lead =
        !lead ? INFINITY
              : hp_max(lead->frenet.speed_along + (lead->frenet.s - context->front) / closing_time,
                       least_lead_speed);
    double speed = context->speed;
    double time = speed < crawl && context->start->accel < limits.accel / 2 ? moving_off_time : 0;
    context->arrival[0] = 0;
    context->arrival_speed[0] = (float)speed;
    for (int row = 1; row < constraints->rows; row++) {
        const hp_section *section = hp_row_section(context, row);
        double distance =
            hp_min(constraints->row_spacing, hp_row_s(constraints, row) - context->frenet.s);
        double top = hp_min(hp_min(section->safe_speed, hp_max(section->cruise, context->speed)),
                            behind_lead);
        double next = hp_max(hp_min(hp_speed_before(speed, limits.accel, distance), top), crawl);
        time += 2 * distance / (speed + next);
        speed = next;
        context->arrival[row] = (float)time;
        context->arrival_speed[row] = (float)speed;
    }
}

void hp_apply_rules(const hp_setup *setup, const hp_waypoint *start, hp_frenet_point frenet,
                    hp_prediction *prediction, hp_rule_memory *memory,
                    hp_constraints *constraints) {
    hp_constraints_clear(constraints);
    if (hp_corridor_is_off_road(setup->corridor)) return;
    double speed = hp_max(start->speed, 0);
    double cruise = hp_corridor_section(setup->corridor, frenet.s)->cruise;
    hp_rule_context context = {
        .setup = setup,
        .start = start,
        .frenet = frenet,
        .speed = speed,
        .front = frenet.s + setup->vehicle->length / 2,
        .reach = frenet.s + least_reach * setup->scale + reach_time * hp_max(speed, cruise),
        .period = hp_clamp(start->time - memory->time, 0, 2 * setup->settings->pilot.plan_period),
        .prediction = prediction,
        .memory = memory,
        .constraints = constraints};
    memory->time = start->time;
    memory->stood = speed < resting_speed ? memory->stood + context.period : 0;
    constraints->lead = find_lead(&context);
    constraints->pressed = is_pressed(&context);
    lay_rows(&context);
    time_rows(&context);
    for (const hp_rule *const *rule = rules; *rule; rule++)
        if ((*rule)->apply) (*rule)->apply(&context);
}
