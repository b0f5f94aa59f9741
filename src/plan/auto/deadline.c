/* How hard the goal's deadline makes the vehicle drive. */
#include "plan/auto/context.h"

/* Acceleration, braking and lateral acceleration for each level of hurry, as shares of a car's grip
 * on a dry road. The first after none is still comfortable. */
static const hp_accel_limits hurry_shares[] = {{0, 0, 0},          {0.22, 0.29, 0.34},
                                               {0.22, 0.34, 0.43}, {0.29, 0.39, 0.53},
                                               {0.39, 0.48, 0.63}, {0.48, 0.58, 0.73}};

/* The driver model eases in and out, so its peaks are this many times drive.accel and drive.decel.
 * That of braking leaves the rest of what is comfortable for corrections. */
static const double accel_peak_ratio = 1.55;
static const double decel_peak_ratio = 1.3;
static const double firm_share = 0.7;

/* The share of the engine that a plan counts on. */
static const double engine_share = 0.9;

/* A level will do if it needs no more than this share of the time left. The hardest is tried even
 * if it needs a little more, and a goal that needs far more is given up. */
static const double sufficient_share = 0.985;
static const double last_hope_share = 1.05;

/* It aims to arrive with this share of the time left to spare, but no more than this, s, and no
 * sooner than this many times its best. */
static const double spare_share = 0.08;
static const double most_spare_time = 3;
static const double least_slack = 1.02;

/* With the deadline out of reach, it is no faster than this many times the cruising speed. */
static const double hopeless_speed_ratio = 1.2;
static const double hopeless_share = 1.3;

/* The level is reviewed after this share of the time left, and no sooner than this, s. */
static const double review_share = 0.1;
static const double least_review_period = 0.5;

/* Speeding up after bends makes a way take this many times as long as its safe speeds do. */
static const double speeding_up_loss = 1.2;

/* The goal counts as reached this far inside it, m, scaled. */
static const double goal_inset = 0.7;

static const float least_speed = 0.1F; /* m/s, so that times stay finite */

enum { TIME_SAMPLES = 48 };

static hp_accel_limits limits_at(const hp_setup *setup, int level) {
    hp_accel_limits limits = hp_ordinary_limits(setup->vehicle, setup->settings);
    hp_accel_limits comfort = hp_comfort_limits(setup->vehicle);
    double grip = hp_grip(setup->vehicle);
    limits.accel = hp_max(limits.accel, hp_min(accel_peak_ratio * limits.accel, comfort.accel));
    limits.decel =
        hp_max(limits.decel, hp_min(decel_peak_ratio * limits.decel, firm_share * comfort.decel));
    return (hp_accel_limits){
        hp_min(hp_max(limits.accel, hurry_shares[level].accel * grip),
               engine_share * setup->vehicle->max_accel),
        hp_max(limits.decel, hurry_shares[level].decel * hp_brake_limit(setup->vehicle)),
        hp_max(limits.lateral, hurry_shares[level].lateral * grip)};
}

/* The way to the goal. */
typedef struct approach {
    int first, last; /* rows */
    double beyond;   /* from the last of them to the goal, m */
    double left;     /* until the deadline, s */
} approach;

/* Past the rows, by the corridor's speeds, which a harder level raises in proportion. */
static double time_beyond(const hp_context *context, const approach *way,
                          const hp_accel_limits *limits, double top) {
    const hp_setup *setup = context->setup;
    double from = (context->first_row + way->last) * (double)context->spacing;
    double gain =
        sqrt(limits->lateral / hp_ordinary_limits(setup->vehicle, setup->settings).lateral);
    double stride = way->beyond / TIME_SAMPLES;
    double time = 0;
    for (int i = 0; i < TIME_SAMPLES && way->beyond > 0; i++) {
        const hp_section *section = hp_corridor_section(setup->corridor, from + i * stride);
        double speed = hp_min(gain * section->safe_speed,
                              hp_legal_speed(section, setup->vehicle, setup->settings));
        time += speeding_up_loss * stride / hp_max(hp_min(speed, top), least_speed);
    }
    return time;
}

/* Fills each row's time to the goal at a level, and gives that from the start. */
static double drive_flat_out(hp_context *context, const approach *way, int level) {
    hp_accel_limits limits = limits_at(context->setup, level);
    hp_road_row *rows = context->rows;
    hp_set_safe_speeds(context, &limits);
    const hp_vehicle *vehicle = context->setup->vehicle;
    float power = (float)(engine_share * vehicle->max_accel * vehicle->power_speed);
    float speed = hp_maxf((float)context->scene->start.speed, least_speed);
    for (int i = way->first; i <= way->last; i++) {
        rows[i].flying_speed = speed;
        float accel = hp_minf((float)limits.accel, power / speed);
        float square = hp_minf(rows[hp_mini(i + 1, way->last)].safe_square,
                               hp_square_speed_before(speed * speed, accel, context->spacing));
        float braked =
            hp_square_speed_before(speed * speed, (float)-limits.decel, context->spacing);
        speed = sqrtf(hp_maxf(square, hp_maxf(braked, least_speed * least_speed)));
    }
    float time = (float)time_beyond(context, way, &limits, INFINITY);
    rows[way->last].time_to_goal = time;
    for (int i = way->last - 1; i >= way->first; i--) {
        time += 2 * context->spacing / (rows[i].flying_speed + rows[i + 1].flying_speed);
        rows[i].time_to_goal = time;
    }
    return time;
}

/* The time to the goal when going no faster than `top`. */
static double time_within(const hp_context *context, const approach *way, double top) {
    const hp_road_row *rows = context->rows;
    double speed = hp_max(context->scene->start.speed, 0);
    int stride = (way->last - way->first + TIME_SAMPLES - 1) / TIME_SAMPLES;
    double time = time_beyond(context, way, &context->limits, top);
    for (int i = way->first; i < way->last; i += stride) {
        int next = hp_mini(i + stride, way->last);
        double distance = (next - i) * (double)context->spacing;
        double reached = hp_min(top, hp_speed_before(speed, context->limits.accel, distance));
        time += hp_max(rows[i].time_to_goal - rows[next].time_to_goal,
                       2 * distance / (speed + reached));
        speed = reached;
    }
    return time;
}

/* The gentlest level that makes the deadline. It never falls, since the vehicle may be in a bend at
 * the old one. Gives the time to the goal. */
static double choose_hurry(hp_context *context, const approach *way) {
    double now = context->scene->start.time;
    double time = drive_flat_out(context, way, context->hurry);
    bool first_review = !isfinite(context->next_hurry_review);
    if (time < way->left * (first_review ? sufficient_share : 1) ||
        now < context->next_hurry_review || !context->setup->settings->automatic.hurry)
        return time;
    context->next_hurry_review = now + hp_max(review_share * way->left, least_review_period);
    for (int level = context->hurry + 1; level < HP_COUNT(hurry_shares); level++) {
        bool last = level == HP_COUNT(hurry_shares) - 1;
        time = drive_flat_out(context, way, level);
        if (time >= way->left * (last ? last_hope_share : sufficient_share)) continue;
        context->hurry = level;
        return time;
    }
    return drive_flat_out(context, way, context->hurry);
}

/* The wanted speed, or more if the bends and limits ahead would make that too slow. */
static double speed_for(const hp_context *context, const approach *way, double at_best) {
    enum { BISECTIONS = 6 };
    double low = context->behavior.speed;
    double allowed =
        hp_max(way->left - hp_min(spare_share * way->left, most_spare_time), least_slack * at_best);
    if (time_within(context, way, hp_max(low, least_speed)) < allowed) return low;
    double distance = (way->last - way->first) * (double)context->spacing + way->beyond;
    double high = hp_max(low, 2 * distance / allowed);
    for (int i = 0; i < BISECTIONS; i++) {
        double top = (low + high) / 2;
        *(time_within(context, way, top) < allowed ? &high : &low) = top;
    }
    return high;
}

void hp_heed_deadline(hp_context *context) {
    const hp_setup *setup = context->setup;
    const hp_scene *scene = context->scene;
    const hp_corridor_goal *goal = &setup->corridor->goal;
    double entry = goal->s_min + hp_min((goal->s_max - goal->s_min) / 2, goal_inset * setup->scale);
    approach way = {.first = hp_row_index(context, 0), .left = goal->time_max - scene->start.time};
    bool has_deadline = goal->has_place && isfinite(way.left);
    if (has_deadline) way.last = hp_row_index(context, (float)(entry - scene->frenet.s));
    if (!has_deadline) context->hurry = 0;
    /* With a follower closing in, it is as brisk as is comfortable. */
    bool is_brisk = scene->constraints->pressed && setup->settings->automatic.hurry;
    context->limits = limits_at(setup, hp_maxi(context->hurry, is_brisk));
    if (way.first >= way.last) {
        hp_set_safe_speeds(context, &context->limits);
        return;
    }
    if (way.last == context->row_count - 1)
        way.beyond = hp_max(entry - (context->first_row + way.last) * (double)context->spacing, 0);
    double at_best = choose_hurry(context, &way);
    context->limits = limits_at(setup, context->hurry);
    if (at_best < hopeless_share * way.left + 1) {
        context->behavior.speed = speed_for(context, &way, at_best);
        return;
    }
    /* Racing for a goal that is out of reach would only be dangerous. */
    double cruise = hp_corridor_section(setup->corridor, scene->frenet.s)->cruise;
    context->behavior.speed = hp_min(context->behavior.speed, hopeless_speed_ratio * cruise);
    for (int i = way.first; i <= way.last; i++) context->rows[i].time_to_goal = 0;
}
