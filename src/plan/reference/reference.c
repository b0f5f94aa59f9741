/* Planner `reference`: follows the reference line and avoids nothing. */
#include "plan/behavior.h"
#include "plan/registry.h"
#include "plan/rollout.h"

static const double horizon_time = 4;
static const double preview_time = 0.6;
static const double max_jerk = 6;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **self, hp_error *error) {
    (void)setup, (void)arena, (void)error;
    *self = NULL;
    return HP_OK;
}

static double horizon(const hp_settings *settings) { return settings->guard.horizon; }

static double wanted_accel(const hp_setup *setup, const hp_behavior *behavior,
                           const hp_waypoint *from, double s) {
    const hp_drive_settings *drive = &setup->settings->drive;
    double speed = from->speed;
    double room = behavior->stop - s;
    double stopping = hp_square(speed) / (2 * hp_max(room, 1e-3));
    double target = hp_min(behavior->speed,
                           hp_min(hp_course_safe_speed(setup->course, s),
                                  hp_course_safe_speed(setup->course, s + speed * preview_time)));
    double accel = hp_clamp((target - speed) / preview_time, -2 * drive->decel,
                            hp_min(drive->accel, hp_accel_limit(setup->vehicle, speed)));
    if (stopping > 0.7 * drive->decel || room < 0.05 * setup->scale)
        accel = -hp_clamp(stopping, 0.1, 0.7 * hp_brake_limit(setup->vehicle));
    return hp_clamp(accel, from->accel - max_jerk * HP_STEP, from->accel + max_jerk * HP_STEP);
}

static hp_plan_result plan(void *self, const hp_scene *scene, hp_trajectory *trajectory) {
    (void)self;
    hp_behavior behavior = hp_decide(scene);
    double s = scene->road.s;
    trajectory->count = (int)(horizon_time / HP_STEP) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        trajectory->points[i] = hp_roll_step(scene->setup, from, 0, 0.7,
                                             wanted_accel(scene->setup, &behavior, from, s), &s);
    }
    hp_trajectory_derive(trajectory, scene->setup->vehicle);
    return (hp_plan_result){true, false, behavior.stop_reason};
}

const hp_planner hp_reference_planner = {"reference", create, horizon, plan};
