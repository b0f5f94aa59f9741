/* Which futures matter at each step, and how much. */
#include "plan/auto/context.h"

/* A guess's nearness counts 1 / (1 + this * t²), 1/s². */
static const float weight_decay = 0.06F;

/* A guess may be out along its way by drift * t + growth * t², up to `most_uncertainty`: m/s, m/s²
 * and m, scaled. It is less for what is slow, down to a share at rest, and whole from a speed, m/s.
 */
static const float uncertainty_drift = 0.3F, uncertainty_growth = 0.25F, most_uncertainty = 4;
static const float resting_uncertainty = 0.3F, uncertain_speed = 5;

/* Shares of a sure collision. Past the guard's horizon a guessed hit is only a warning, and fades.
 * A hit from a follower is the follower's to avoid, and fades as 1 / (1 + this * t²). An unlikely
 * future counts in proportion to its probability, and for less than staying behind would. */
static const float late_severity = 0.02F;
static const float follower_severity = 0.45F, follower_decay = 0.6F;
static const float unlikely_severity = 0.0012F, unlikely_weight = 0.5F;

/* Before a stop, a follower's hit counts only this share of that: less than passing the stop. */
static const float stopping_share = 0.2F;

/* Of a person, against a vehicle. It puts their margin above hard braking. */
static const float vulnerable_severity = 2.5F;

/* Someone on foot has the right to the next this many seconds of their way. */
static const float pedestrian_lead = 1;

/* Yan (5): the time gap to leave on moving in ahead of a vehicle, s. */
static const float rear_headway = 0.6F;

/* An obstacle is followed from this many seconds ahead, plus the distance to brake for it. */
static const double following_time = 2.5;

/* When skipping steps: an obstacle may close in this much faster than it does now, m/s, and by this
 * many times that. */
static const double closing_allowance = 3;
static const double skip_caution = 1.5;
enum { MOST_SKIPPED = 10 };

static void weigh_guess(const hp_context *context, const hp_forecast *forecast, float time,
                        hp_obstacle_view *view) {
    const hp_scene *scene = context->scene;
    const hp_constraint *stop = context->behavior.stop_for;
    float late = time - (float)scene->setup->settings->guard.horizon;
    view->weight /= 1 + weight_decay * time * time;
    if (hp_is_vulnerable(forecast->obstacle.type)) view->severity = vulnerable_severity;
    if (forecast->stands) return;
    float share = hp_minf(resting_uncertainty + fabsf(view->box.speed) / uncertain_speed, 1);
    view->uncertainty +=
        hp_minf((uncertainty_drift + uncertainty_growth * time) * time, most_uncertainty) *
        (float)scene->setup->scale * share;
    if (late > 0) view->severity = late_severity / (1 + late * late);
    if (forecast->follows) {
        view->severity = follower_severity / (1 + follower_decay * time * time);
        if (stop && stop->kind == HP_STOP) view->severity *= stopping_share;
        view->weight /= 2;
    }
    if (forecast->probability >= HP_LIKELY) return;
    float share_of_likely = (float)(forecast->probability / HP_LIKELY);
    view->severity = hp_minf(view->severity, unlikely_severity) * share_of_likely;
    view->weight *= (float)forecast->probability * unlikely_weight;
    view->rear_gap = 0;
    view->can_lead = false;
}

/* All that is the same at every step. */
static hp_obstacle_view common_view(const hp_context *context, int index) {
    const hp_forecast *forecast = &context->scene->prediction->forecasts[index];
    const hp_treatment *treatment = &context->decision.treatments[index];
    hp_obstacle_view view = {.severity = 1,
                             .weight = 1,
                             .margin = hp_planning_margin(context->setup, forecast->obstacle.type),
                             .standoff = treatment->standoff,
                             .can_lead = !forecast->follows && !treatment->passed};
    float cap = forecast->behind ? 0 : treatment->most_margin;
    view.margin.least = hp_minf(view.margin.least, cap);
    view.margin.most = hp_minf(view.margin.most, cap);
    return view;
}

static void view_step(const hp_context *context, const hp_forecast *forecast,
                      const hp_frenet_box *frenet, int step, hp_obstacle_view *view) {
    const hp_scene *scene = context->scene;
    hp_obstacle_type type = forecast->obstacle.type;
    view->box = forecast->boxes[step];
    view->s = (float)(frenet->s - scene->frenet.s);
    view->d = (float)frenet->d;
    view->half_along = (float)frenet->half_along;
    view->half_across = (float)frenet->half_across;
    view->speed_along = (float)frenet->speed_along;
    if (!hp_is_vulnerable(type)) {
        view->margin_speed = view->speed_along;
        view->margin_bias = fabsf((float)frenet->speed_across);
    }
    if (type == HP_OBSTACLE_PEDESTRIAN)
        view->uncertainty = pedestrian_lead * fabsf(view->box.speed);
    else if (!forecast->behind && !forecast->known && view->speed_along > 0)
        view->rear_gap = rear_headway * view->speed_along + (float)scene->setup->scale;
    if (!forecast->known && type != HP_OBSTACLE_FIXED)
        weigh_guess(context, forecast, (float)(step * HP_STEP), view);
}

static void view_forecast(hp_context *context, int index) {
    const hp_scene *scene = context->scene;
    const hp_forecast *forecast = &scene->prediction->forecasts[index];
    const hp_vehicle *vehicle = context->setup->vehicle;
    double speed = hp_max(scene->start.speed, 0);
    double closing = hp_clamp(speed - forecast->frenet.speed_along, 0, speed);
    hp_obstacle_view common = common_view(context, index);
    double stop_gap = context->setup->settings->automatic.stop_gap * context->setup->scale;
    double sight = vehicle->length + stop_gap + common.standoff +
                   speed * (following_time + closing / context->limits.decel);
    double beside = vehicle->width / 2 + common.margin.most;
    for (int step = forecast->first; step <= hp_mini(forecast->last, HP_AUTO_STEPS); step++) {
        if (step > HP_AUTO_FINE_STEPS && step % 2) continue;
        hp_frenet_box frenet = hp_forecast_frenet_at(forecast, step);
        const hp_section *section = hp_corridor_section(context->setup->corridor, frenet.s);
        double s = frenet.s - scene->frenet.s;
        double away = hp_max(
            hp_outside(frenet.d, section->right, section->left) - frenet.half_across - beside,
            hp_outside(s, -2 * vehicle->length, hp_reach_after(scene, step * HP_STEP) + sight) -
                frenet.half_along);
        if (away > 0) {
            /* It cannot matter until it has covered that. */
            double rate = fabsf(forecast->boxes[step].speed) + closing_allowance + (s > 0) * speed;
            step += (int)hp_min(away / (skip_caution * rate * HP_STEP), MOST_SKIPPED);
            continue;
        }
        hp_obstacle_view *view = &hp_obstacles_at(context, step)[context->obstacle_counts[step]++];
        *view = common;
        view_step(context, forecast, &frenet, step, view);
    }
}

/* A follower has to slow for the same bend. */
static bool is_slowing_for_bend(const hp_scene *scene) {
    const double preview = 1; /* s */
    const hp_corridor *corridor = scene->setup->corridor;
    double speed = scene->start.speed;
    double s = scene->frenet.s + speed * preview;
    return hp_corridor_safe_speed(corridor, s) < speed &&
           corridor->end - s > hp_braking_distance(speed, scene->setup->settings->drive.decel);
}

void hp_view_obstacles(hp_context *context) {
    const hp_prediction *prediction = context->scene->prediction;
    /* A follower sees why the vehicle is slowing, and is no reason to slow any later, unless it
     * is plainly not going to do the same. */
    const hp_constraints *constraints = context->scene->constraints;
    bool has_to_stop = (context->behavior.stop_for || constraints->queuing ||
                        is_slowing_for_bend(context->scene)) &&
                       !constraints->pressed;
    HP_ASSERT(prediction->total <= context->capacity);
    for (int step = 0; step <= HP_AUTO_STEPS; step++) context->obstacle_counts[step] = 0;
    for (int i = 0; i < prediction->total; i++)
        if (!(has_to_stop && prediction->forecasts[i].follows)) view_forecast(context, i);
}
