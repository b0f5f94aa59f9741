/* How hard the mission's deadline makes the vehicle drive. */
#include "motion/speed_profile.h"
#include "plan/auto/outlook.h"

static void set_speeds(const hp_setup *setup, const hp_pace *pace, hp_guide *guides) {
    const hp_corridor *corridor = setup->corridor;
    double spacing = corridor->line.spacing;
    double next = 0;
    for (int i = corridor->line.count - 1; i >= 0; i--) {
        double legal = hp_min(
            setup->settings->drive.obey_speed_limits ? corridor->sections[i].legal_speed : INFINITY,
            setup->vehicle->max_speed);
        double safe =
            hp_min(legal, hp_corridor_speed_at(
                              corridor, setup->vehicle, i, guides[i].steer_slope, next,
                              &(hp_accel_limits){pace->accel, pace->decel, pace->lateral_accel}));
        guides[i].legal_speed = (float)legal;
        guides[i].safe_square = (float)(safe * safe);
        guides[i].safe_accel =
            (float)hp_clamp((next * next - safe * safe) / (2 * spacing), -pace->decel, 0);
        next = safe;
    }
}

static double goal_entry(const hp_setup *setup) {
    const hp_corridor_goal *goal = &setup->corridor->goal;
    return goal->s_min + hp_min((goal->s_max - goal->s_min) / 2, 0.7 * setup->scale);
}

static hp_pace pace_at(const hp_setup *setup, int level) {
    /* Acceleration, braking and lateral acceleration. The first two are still comfortable. */
    static const double levels[][3] = {{0, 0, 0},   {2.3, 3, 3.5}, {2.3, 3.5, 4.5},
                                       {3, 4, 5.5}, {4, 5, 6.5},   {5, 6, 7.5}};
    const hp_drive_settings *drive = &setup->settings->drive;
    const hp_vehicle *vehicle = setup->vehicle;
    if (level == HP_COUNT(levels)) return (hp_pace){0};
    return (hp_pace){
        hp_max(drive->accel, levels[level][0]),
        hp_min(hp_max(drive->decel, levels[level][1]), 0.6 * hp_brake_limit(vehicle)),
        hp_min(hp_max(drive->lateral_accel, levels[level][2]), 0.75 * hp_grip(vehicle))};
}

/* Fills each guide's time to the goal, and gives that from `s`. */
static double set_times(const hp_setup *setup, const hp_pace *pace, double s, double speed,
                        hp_guide *guides) {
    const hp_reference_line *line = &setup->corridor->line;
    int first = hp_reference_index(line, s);
    int last = hp_reference_index(line, goal_entry(setup));
    for (int i = first; i <= last; i++) {
        guides[i].flying_speed = (float)speed;
        double accel = hp_min(pace->accel, 0.9 * hp_accel_limit(setup->vehicle, speed));
        double square = hp_min(guides[hp_mini(i + 1, last)].safe_square,
                               speed * speed + 2 * accel * line->spacing);
        speed = sqrt(hp_max(square, hp_max(speed * speed - 2 * pace->decel * line->spacing, 0.01)));
    }
    double time = 0;
    for (int i = last - 1; i >= first; i--) {
        time += 2 * line->spacing / (guides[i].flying_speed + guides[i + 1].flying_speed);
        guides[i].time_to_goal = (float)time;
    }
    return time;
}

hp_pace hp_choose_pace(const hp_setup *setup, double now, double s, double speed,
                       hp_guide *guides) {
    const hp_corridor *corridor = setup->corridor;
    double allowed = corridor->goal.time_max - now;
    bool has_deadline = corridor->goal.has_place && isfinite(allowed);
    for (int level = 0; has_deadline && pace_at(setup, level).accel > 0; level++) {
        hp_pace pace = pace_at(setup, level);
        set_speeds(setup, &pace, guides);
        double time = set_times(setup, &pace, s, hp_max(speed, 0), guides);
        if (!setup->settings->automatic.hurry) return pace;
        bool last = pace_at(setup, level + 1).accel == 0;
        if (time < allowed * (last ? 1.05 : 0.985)) return pace;
    }
    /* With no deadline, or no hope of meeting it, there is no hurry. */
    hp_pace pace = pace_at(setup, 0);
    set_speeds(setup, &pace, guides);
    for (int i = 0; i < corridor->line.count; i++) guides[i].time_to_goal = 0;
    return pace;
}

/* The time to the goal when going no faster than `top`. */
static double time_within(const hp_outlook *outlook, int first, int last, double top) {
    enum { SAMPLES = 48 };
    const hp_guide *guides = outlook->guides;
    double spacing = outlook->setup->corridor->line.spacing;
    double speed = hp_max(outlook->scene->start.speed, 0);
    int stride = (last - first + SAMPLES - 1) / SAMPLES;
    double time = 0;
    for (int i = first; i < last; i += stride) {
        int next = hp_mini(i + stride, last);
        double distance = (next - i) * spacing;
        double reached = hp_min(top, sqrt(speed * speed + 2 * outlook->pace.accel * distance));
        time += hp_max(guides[i].time_to_goal - guides[next].time_to_goal,
                       2 * distance / (speed + reached));
        speed = reached;
    }
    return time;
}

/* Traffic may have taken the time that the pace had to spare. */
static void review_pace(hp_outlook *outlook, int first, int last, double left) {
    const hp_scene *scene = outlook->scene;
    if (scene->start.time < outlook->next_review || outlook->guides[first].time_to_goal == 0 ||
        time_within(outlook, first, last, INFINITY) < left)
        return;
    outlook->next_review = scene->start.time + hp_max(left / 10, 0.5);
    hp_pace before = outlook->pace;
    outlook->pace = hp_choose_pace(outlook->setup, scene->start.time, scene->frenet.s,
                                   scene->start.speed, outlook->guides);
    if (outlook->pace.lateral_accel >= before.lateral_accel) return;
    /* It may be in a bend at the old pace. */
    outlook->pace = before;
    set_speeds(outlook->setup, &before, outlook->guides);
}

double hp_speed_for_deadline(hp_outlook *outlook) {
    const hp_setup *setup = outlook->setup;
    const hp_scene *scene = outlook->scene;
    const hp_corridor *corridor = setup->corridor;
    double left = corridor->goal.time_max - scene->start.time;
    double low = outlook->behavior.speed;
    if (!corridor->goal.has_place || !isfinite(left)) return low;
    int first = hp_reference_index(&corridor->line, scene->frenet.s);
    int last = hp_reference_index(&corridor->line, goal_entry(setup));
    if (first >= last) return low;
    review_pace(outlook, first, last, left);
    double at_best = outlook->guides[first].time_to_goal;
    /* Racing for a goal that is out of reach would only be dangerous. */
    if (at_best == 0 || at_best > 1.3 * left + 1)
        return hp_min(low, 1.2 * corridor->sections[first].cruise);
    double allowed = hp_max(hp_max(0.92 * left, left - 3), 1.02 * at_best);
    if (time_within(outlook, first, last, hp_max(low, 0.1)) < allowed) return low;
    double high = hp_max(low, 2 * (last - first) * corridor->line.spacing / allowed);
    for (int i = 0; i < 6; i++) {
        double top = (low + high) / 2;
        *(time_within(outlook, first, last, top) < allowed ? &high : &low) = top;
    }
    return high;
}
