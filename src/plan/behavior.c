#include "plan/behavior.h"

/* The speed to ramp to, and then hold, to cover a distance in a time. */
static double pace(double speed, double distance, double time, double accel) {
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
    double margin = hp_min((goal->s_max - goal->s_min) / 2, 3 * setup->scale);
    behavior->goal_from = goal->s_min + margin;
    behavior->goal_to = goal->s_max - margin;
    double slack = hp_min((goal->time_max - hp_max(goal->time_min, now)) / 3, 1);
    double latest = hp_max(goal->time_max - slack - now, 0.5);
    if (isfinite(latest)) {
        double needed = pace(speed, behavior->goal_from - scene->frenet.s, latest, accel);
        double legal = setup->settings->drive.obey_speed_limits
                           ? hp_corridor_section(setup->corridor, scene->frenet.s)->legal_speed
                           : INFINITY;
        behavior->speed =
            hp_max(behavior->speed, hp_min(needed, hp_min(legal, setup->vehicle->max_speed)));
    }
    if (goal->time_min > now)
        behavior->speed =
            hp_min(behavior->speed, pace(speed, behavior->goal_to - scene->frenet.s,
                                         hp_max(goal->time_min + slack - now, 0.5), accel));
}

static void heed_lights(const hp_scene *scene, hp_behavior *behavior) {
    const hp_setup *setup = scene->setup;
    double speed = scene->start.speed;
    for (int i = 0; i < setup->corridor->stop_line_count; i++) {
        const hp_stop_line *line = &setup->corridor->stop_lines[i];
        double room = line->s - setup->vehicle->length / 2 - scene->frenet.s;
        double stop = line->s - 0.7 * setup->vehicle->length;
        if (stop > behavior->stop || hp_square(speed) > 1.4 * hp_brake_limit(setup->vehicle) * room)
            continue;
        double arrival = scene->start.time + hp_min(room / hp_max(speed, 1), 8) + 0.5;
        if (hp_stop_line_is_closed(line, scene->start.time) ||
            hp_stop_line_is_closed(line, arrival)) {
            behavior->stop = stop;
            behavior->stop_reason = "the light is red";
        }
    }
}

hp_behavior hp_decide(const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    const hp_corridor *corridor = setup->corridor;
    hp_behavior behavior = {hp_corridor_section(corridor, scene->frenet.s)->cruise, corridor->end,
                            corridor->end_reason, -INFINITY, INFINITY};
    heed_goal(scene, &behavior);
    if (setup->settings->drive.obey_lights) heed_lights(scene, &behavior);
    if (behavior.stop - scene->frenet.s >
        hp_square(scene->start.speed) / setup->settings->drive.decel + setup->vehicle->length)
        behavior.stop_reason = NULL;
    return behavior;
}

double hp_ordinary_accel(const hp_setup *setup, const hp_behavior *behavior, double s,
                         double speed) {
    const double preview_time = 0.6;
    const hp_drive_settings *drive = &setup->settings->drive;
    double room = behavior->stop - s;
    double stopping = hp_square(speed) / (2 * hp_max(room, 1e-3));
    double target = hp_min(
        behavior->speed, hp_min(hp_corridor_safe_speed(setup->corridor, s),
                                hp_corridor_safe_speed(setup->corridor, s + speed * preview_time)));
    double accel = hp_clamp((target - speed) / preview_time, -2 * drive->decel,
                            hp_min(drive->accel, hp_accel_limit(setup->vehicle, speed)));
    if (stopping > 0.7 * drive->decel || room < 0.05 * setup->scale)
        accel = -hp_clamp(stopping, 0.1, 0.7 * hp_brake_limit(setup->vehicle));
    return accel;
}

double hp_wanted_offset(const hp_setup *setup, double s) {
    const hp_corridor_goal *goal = &setup->corridor->goal;
    const hp_section *section = hp_corridor_section(setup->corridor, s);
    double room = setup->vehicle->width / 2 + 0.2 * setup->scale;
    /* A route over lanes has been fitted to the road already. */
    bool fitted = setup->mission->path_count == 0 && setup->corridor->bounded;
    double offset = fitted ? 0 : hp_clamp(0, section->right + room, section->left - room);
    if (!goal->has_place || s < goal->s_min - 40 * setup->scale) return offset;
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
