#include "plan/behavior.h"

#include "motion/speed_profile.h"

/* Each is in metres, scaled. */
static const double goal_margin = 3;    /* inside the goal's two ends */
static const double goal_approach = 40; /* before the goal, where the vehicle moves across to it */
static const double edge_clearance = 0.2;
static const double same_line = 1;  /* between two stops */
static const double arrived = 0.05; /* from a stop */

/* The vehicle aims to be inside the goal's time window by this much, and never plans for less than
 * this, s. */
static const double most_time_slack = 1;
static const double least_time = 0.5;

/* A change of speed is made over this long, s. */
static const double preview_time = 0.6;

/* Braking for a stop begins when it takes the first share of drive.decel. It is at least
 * `holding_decel`, m/s², and at most the second share of the brakes. */
static const double braking_onset = 0.7;
static const double holding_decel = 0.1;
static const double hardest_share = 0.7;

/* The speed to ramp to, and then hold, to cover a distance in a time. */
static double speed_to_cover(double speed, double distance, double time, double accel) {
    double extra = distance - speed * time;
    double spare = hp_square(accel * time) - 2 * accel * fabs(extra);
    return hp_max(
        speed + copysign(spare > 0 ? accel * time - sqrt(spare) : 2 * fabs(extra) / time, extra),
        0);
}

static void heed_goal(const hp_scene *scene, hp_behavior *behavior) {
    const hp_setup *setup = scene->setup;
    const hp_corridor_goal *goal = &setup->corridor->goal;
    double now = scene->start.time;
    double speed = scene->start.speed;
    double accel = setup->settings->drive.accel;
    if (!goal->has_place) {
        behavior->speed = hp_clamp(behavior->speed, goal->speed_min, goal->speed_max);
        return;
    }
    double margin = hp_min((goal->s_max - goal->s_min) / 2, goal_margin * setup->scale);
    behavior->goal_from = goal->s_min + margin;
    behavior->goal_to = goal->s_max - margin;
    double slack = hp_min((goal->time_max - hp_max(goal->time_min, now)) / 3, most_time_slack);
    double latest = hp_max(goal->time_max - slack - now, least_time);
    if (isfinite(latest)) {
        double needed = speed_to_cover(speed, behavior->goal_from - scene->frenet.s, latest, accel);
        double legal = hp_legal_speed(hp_corridor_section(setup->corridor, scene->frenet.s),
                                      setup->vehicle, setup->settings);
        behavior->speed = hp_max(behavior->speed, hp_min(needed, legal));
    }
    if (goal->time_min > now)
        behavior->speed =
            hp_min(behavior->speed,
                   speed_to_cover(speed, behavior->goal_to - scene->frenet.s,
                                  hp_max(goal->time_min + slack - now, least_time), accel));
}

static void heed_stops(const hp_scene *scene, hp_behavior *behavior) {
    for (int i = 0; i < scene->constraints->count; i++) {
        const hp_constraint *stop = &scene->constraints->list[i];
        if (stop->kind == HP_SPEED_LIMIT || !stop->binds || hp_is_waived(scene->setup, stop))
            continue;
        double halt = hp_halt_for(scene->setup, stop);
        /* At one line, a light or a sign is a steadier reason than whoever is crossing. */
        bool is_steadier = stop->kind == HP_STOP && behavior->stop_for &&
                           behavior->stop_for->kind == HP_GIVE_WAY &&
                           halt < behavior->stop + same_line * scene->setup->scale;
        if (halt >= behavior->stop && !is_steadier) continue;
        behavior->stop = hp_min(halt, behavior->stop);
        behavior->stop_reason = stop->reason;
        behavior->stop_for = stop;
    }
}

hp_behavior hp_behavior_for(const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    const hp_corridor *corridor = setup->corridor;
    hp_behavior behavior = {.speed = hp_corridor_section(corridor, scene->frenet.s)->cruise,
                            .stop = corridor->end,
                            .stop_reason = corridor->end_reason,
                            .goal_from = -INFINITY,
                            .goal_to = INFINITY};
    heed_goal(scene, &behavior);
    heed_stops(scene, &behavior);
    if (behavior.stop - scene->frenet.s >
        2 * hp_braking_distance(scene->start.speed, setup->settings->drive.decel) +
            setup->vehicle->length)
        behavior.stop_reason = NULL;
    return behavior;
}

hp_behavior hp_decide(const hp_scene *scene) {
    hp_behavior behavior = hp_behavior_for(scene);
    double soon = scene->frenet.s + 2 * preview_time * scene->start.speed;
    for (int i = 0; i < scene->constraints->count; i++) {
        const hp_constraint *limit = &scene->constraints->list[i];
        if (limit->kind == HP_SPEED_LIMIT && limit->s_end > scene->frenet.s &&
            !hp_is_waived(scene->setup, limit))
            behavior.speed = hp_min(
                behavior.speed,
                hp_speed_before(limit->speed, braking_onset * scene->setup->settings->drive.decel,
                                limit->s - soon));
    }
    return behavior;
}

double hp_ordinary_accel(const hp_setup *setup, const hp_behavior *behavior, double s,
                         double speed) {
    const hp_drive_settings *drive = &setup->settings->drive;
    double room = behavior->stop - s;
    double stopping = hp_stopping_decel(speed, room);
    double target = hp_min(
        behavior->speed, hp_min(hp_corridor_safe_speed(setup->corridor, s),
                                hp_corridor_safe_speed(setup->corridor, s + speed * preview_time)));
    double accel = hp_clamp((target - speed) / preview_time, -2 * drive->decel,
                            hp_min(drive->accel, hp_accel_limit(setup->vehicle, speed)));
    if (stopping > braking_onset * drive->decel || room < arrived * setup->scale)
        accel = -hp_clamp(stopping, holding_decel, hardest_share * hp_brake_limit(setup->vehicle));
    return accel;
}

double hp_wanted_offset(const hp_setup *setup, double s) {
    const hp_corridor_goal *goal = &setup->corridor->goal;
    const hp_section *section = hp_corridor_section(setup->corridor, s);
    double room = setup->vehicle->width / 2 + edge_clearance * setup->scale;
    /* A route over lanes has been fitted to the road already. */
    bool fitted = setup->mission->path_count == 0 && setup->corridor->bounded;
    double offset = fitted ? 0 : hp_clamp(0, section->right + room, section->left - room);
    if (!goal->has_place || s < goal->s_min - goal_approach * setup->scale) return offset;
    double right = goal->d_min;
    double left = goal->d_max;
    if (goal->goal->lanelet_count > 0) {
        section = hp_corridor_section(setup->corridor, hp_clamp(s, goal->s_min, goal->s_max));
        right = section->goal_right < section->goal_left ? section->goal_right : right;
        left = section->goal_right < section->goal_left ? section->goal_left : left;
        room /= 2;
    }
    double inset = hp_min((left - right) / 2, room);
    return hp_clamp(offset, right + inset, left - inset);
}
