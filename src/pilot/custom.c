#include "pilot/custom.h"

#include "math/error.h"
#include "plan/behavior.h"
#include "plan/guard/guard.h"
#include "predict/obstacle.h"

/* ---- The caller's planner ---- */

typedef struct adopted_planner {
    hp_plan_request request; /* first, so that a request leads back here */
    hp_custom_planner theirs;
    const hp_scene *scene;
    hp_trajectory given;
    hp_trajectory *result; /* also room for hp_request_check, until the planner returns */
} adopted_planner;

static const adopted_planner *owner(const hp_plan_request *request) {
    return (const adopted_planner *)request;
}

hp_road_sample hp_request_road(const hp_plan_request *request, double progress) {
    const hp_corridor *corridor = owner(request)->scene->setup->corridor;
    double s = isfinite(progress) ? progress : request->progress;
    hp_reference_point on = hp_reference_at(&corridor->line, s);
    const hp_section *section = hp_corridor_section(corridor, s);
    return (hp_road_sample){.x = on.frame.origin.x,
                            .y = on.frame.origin.y,
                            .yaw = on.heading,
                            .curvature = on.curvature,
                            .left = section->left,
                            .right = section->right,
                            .safe_speed = hp_corridor_safe_speed(corridor, s)};
}

hp_point hp_request_locate(const hp_plan_request *request, hp_point point, double near) {
    if (!isfinite(point.x + point.y + near)) return (hp_point){NAN, NAN};
    hp_frenet_point road =
        hp_reference_follow(&owner(request)->scene->setup->corridor->line, point, near);
    return (hp_point){road.s, road.d};
}

static hp_obstacle_pose pose_at_step(const hp_prediction *prediction, const hp_forecast *forecast,
                                     int step) {
    hp_box box = hp_forecast_world_box(prediction, forecast, step);
    return (hp_obstacle_pose){.time = prediction->time + step * HP_STEP,
                              .x = box.frame.origin.x,
                              .y = box.frame.origin.y,
                              .yaw = hp_heading(box.frame.axis),
                              .speed = forecast->boxes[step].speed,
                              .length = 2 * box.half_length,
                              .width = 2 * box.half_width};
}

bool hp_request_obstacle(const hp_plan_request *request, int index, double time,
                         hp_obstacle *obstacle) {
    const double rounding = 1e-4;
    const hp_prediction *prediction = owner(request)->scene->prediction;
    if (index < 0 || index >= prediction->count) return false;
    const hp_forecast *forecast = &prediction->forecasts[index];
    double steps = (time - prediction->time) / HP_STEP;
    if (!(steps > forecast->first - rounding && steps < forecast->last + rounding)) return false;
    int step = hp_clampi((int)steps, forecast->first, forecast->last);
    hp_obstacle_pose before = pose_at_step(prediction, forecast, step);
    hp_obstacle_pose after = pose_at_step(prediction, forecast, hp_mini(step + 1, forecast->last));
    *obstacle = forecast->obstacle;
    obstacle->pose = hp_pose_between(&before, &after, time);
    return true;
}

bool hp_request_extend(const hp_plan_request *request, hp_trajectory *trajectory, double accel,
                       double curvature, bool reverse) {
    if (trajectory->count < 1 || trajectory->count >= HP_TRAJECTORY_CAPACITY) return false;
    hp_waypoint *next = &trajectory->points[trajectory->count++];
    *next = hp_waypoint_advance(next - 1, request->vehicle, HP_STEP, accel, curvature, reverse);
    return true;
}

static bool is_well_formed(const hp_trajectory *trajectory) {
    if (trajectory->count < 2 || trajectory->count > HP_TRAJECTORY_CAPACITY) return false;
    for (int i = 0; i < trajectory->count; i++) {
        const hp_waypoint *p = &trajectory->points[i];
        if (!isfinite(p->time + p->x + p->y + p->yaw + p->speed + p->accel + p->curvature) ||
            (i > 0 && p->time <= p[-1].time))
            return false;
    }
    return true;
}

/* To the spacing that the guard needs, and at least to its horizon, so that a short plan cannot
 * escape the check. The guard rejects what is left empty. */
static void resample(const hp_scene *scene, const hp_trajectory *given, hp_trajectory *result) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    result->count = 0;
    if (!is_well_formed(given)) return;
    double steps = (given->points[given->count - 1].time - scene->start.time) / HP_STEP + 1e-3;
    result->count = 1 + (int)hp_clamp(steps, hp_guard_steps(scene), HP_TRAJECTORY_CAPACITY - 1);
    result->points[0] = scene->start;
    for (int i = 1; i < result->count; i++) {
        hp_waypoint *point = &result->points[i];
        *point = hp_trajectory_at(given, vehicle, scene->start.time + i * HP_STEP);
        point->yaw = point[-1].yaw + hp_wrap_angle(point->yaw - point[-1].yaw);
    }
    hp_trajectory_derive(result, vehicle);
}

hp_fault hp_request_check(const hp_plan_request *request, const hp_trajectory *trajectory) {
    const adopted_planner *self = owner(request);
    resample(self->scene, trajectory, self->result);
    return hp_guard_check(self->scene, self->result).fault;
}

static hp_plan_result plan(void *state, const hp_scene *scene, hp_trajectory *trajectory) {
    adopted_planner *self = state;
    hp_behavior behavior = hp_decide(scene);
    self->scene = scene;
    self->result = trajectory;
    self->request = (hp_plan_request){.vehicle = scene->setup->vehicle,
                                      .settings = scene->setup->settings,
                                      .mission = scene->setup->mission,
                                      .measured = scene->measured,
                                      .start = scene->start,
                                      .previous = scene->previous,
                                      .overruled = scene->overruled,
                                      .progress = scene->frenet.s,
                                      .line_offset = scene->frenet.d,
                                      .wanted_speed = behavior.speed,
                                      .stop_progress = behavior.stop,
                                      .obstacle_count = scene->prediction->count,
                                      .recorder = scene->recorder};
    self->given.count = 1;
    self->given.points[0] = scene->start;
    if (!self->theirs.plan(self->theirs.user, &self->request, &self->given))
        return (hp_plan_result){.reason = "the caller's planner found no plan"};
    resample(scene, &self->given, trajectory);
    return (hp_plan_result){.found = true};
}

const hp_planner hp_callers_planner = {.name = "custom", .plan = plan};

hp_status hp_adopt_planner(const hp_custom_planner *planner, hp_arena *arena, void **self,
                           hp_error *error) {
    if (!planner->plan)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the custom planner has no `plan` function");
    if (!(planner->horizon >= 0 && planner->horizon <= HP_MAX_HORIZON))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the custom planner's horizon must be from 0 to %g s, not %g",
                       HP_MAX_HORIZON, planner->horizon);
    adopted_planner *adopted = *self = HP_NEW(arena, adopted_planner, 1);
    if (!adopted) return HP_OUT_OF_MEMORY(error);
    adopted->theirs = *planner;
    return HP_OK;
}

/* ---- The caller's tracker ---- */

static hp_command step(void *state, const hp_tracking *tracking) {
    const hp_custom_tracker *theirs = state;
    const hp_deviation *off = &tracking->deviation;
    hp_track_request request = {.vehicle = tracking->vehicle,
                                .settings = tracking->settings,
                                .trajectory = tracking->trajectory,
                                .state = tracking->state,
                                .due = off->due,
                                .nearest = off->nearest,
                                .lateral_error = off->lateral,
                                .along_error = off->along,
                                .yaw_error = off->yaw,
                                .last = tracking->last};
    return theirs->step(theirs->user, &request);
}

hp_status hp_adopt_tracker(const hp_custom_tracker *tracker, const hp_tracker_def *def,
                           hp_arena *arena, hp_tracker **adopted, hp_error *error) {
    static const hp_tracking_method method = {.name = "custom", .step = step};
    if (!tracker->step)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the custom tracker has no `step` function");
    *adopted = hp_tracker_wrap(&method, HP_COPY(arena, hp_custom_tracker, tracker, 1), def, arena);
    return *adopted ? HP_OK : HP_OUT_OF_MEMORY(error);
}
