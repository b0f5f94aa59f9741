/* Planner `reference`: follows the reference line and avoids nothing. */
#include "plan/behavior.h"
#include "plan/registry.h"
#include "plan/rollout.h"

static const double horizon_time = 4;
static const double max_jerk = 6;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **self, hp_error *error) {
    (void)setup, (void)arena, (void)error;
    *self = NULL;
    return HP_OK;
}

static double horizon(const hp_settings *settings) { return settings->guard.horizon; }

static hp_plan_result plan(void *self, const hp_scene *scene, hp_trajectory *trajectory) {
    (void)self;
    hp_behavior behavior = hp_decide(scene);
    double s = scene->frenet.s;
    trajectory->count = (int)(horizon_time / HP_STEP) + 1;
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        double accel = hp_clamp(hp_ordinary_accel(scene->setup, &behavior, s, from->speed),
                                from->accel - max_jerk * HP_STEP, from->accel + max_jerk * HP_STEP);
        trajectory->points[i] = hp_roll_step(scene->setup, from, 0, 0.7, accel, &s);
    }
    hp_trajectory_derive(trajectory, scene->setup->vehicle);
    return (hp_plan_result){true, false, behavior.stop_reason};
}

const hp_planner hp_reference_planner = {
    .name = "reference", .create = create, .horizon = horizon, .plan = plan};
