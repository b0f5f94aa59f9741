#include "plan/field/obstacle_field.h"

#include <string.h>

#include "plan/field/risk_kernel.h"

static const double lightest = 100; /* kg: anything lighter, such as a pedestrian, has no bias */
/* A share of the safe distance. A larger bias would leave the first Gaussian no width. */
static const double most_bias = 0.75;
static const double car_mass = 1500, heaviest = 12000; /* kg: a_obs grows between these */

hp_field_shape hp_field_shape_for(const hp_vehicle *vehicle, const hp_settings *settings) {
    const hp_field_settings *field = &settings->field;
    double scale = hp_vehicle_scale(vehicle);
    return (hp_field_shape){(float)field->main_weight,
                            (float)field->sigmas,
                            (float)(field->margin_along * scale),
                            (float)(field->margin_across * scale),
                            (float)field->time_gap,
                            (float)(0.5 / field->comfort_accel),
                            hp_isa_choose((hp_isa)settings->pilot.vector)};
}

/* Lu (16) and (17), with the sign of (14), which has a dead band. */
static float bias_for(double accel, double mass, const hp_field_settings *settings) {
    double sure = hp_clamp(fabs(accel) / settings->dead_band - 1, 0, 1);
    if (!settings->adaptive || mass < lightest || sure == 0) return 0;
    double by_mass = exp(0.3 * hp_min(mass / 1000 - 5, 0));
    double excess = hp_min(fabs(accel), settings->bias_accel) - settings->bias_accel / 2;
    double bias = hp_min(by_mass * exp(settings->bias_steepness * excess), most_bias);
    return (float)copysign(sure * bias, accel);
}

hp_field_source hp_field_source_for(const hp_risk_obstacle *obstacle, const hp_vehicle *vehicle,
                                    const hp_field_settings *settings) {
    double mass_factor = hp_clamp(obstacle->mass, car_mass, heaviest) / car_mass;
    return (hp_field_source){
        .along = {(float)obstacle->s, (float)obstacle->speed_along,
                  (float)((obstacle->length + vehicle->length) / 2),
                  bias_for(obstacle->accel_along, obstacle->mass, settings)},
        .across = {(float)obstacle->d, (float)obstacle->speed_across,
                   (float)((obstacle->width + vehicle->width) / 2),
                   bias_for(obstacle->accel_across, obstacle->mass, settings)},
        .strength = (float)(settings->strength * mass_factor *
                            hp_square(settings->sigmas * hp_vehicle_scale(vehicle)) / (2 * HP_PI))};
}

bool hp_obstacle_field_init(hp_obstacle_field *field, const hp_setup *setup, int slice_count,
                            int stride, hp_arena *arena) {
    int capacity = hp_prediction_capacity(setup->settings);
    *field = (hp_obstacle_field){.slices = HP_NEW(arena, hp_field_slice, slice_count),
                                 .slice_count = slice_count,
                                 .stride = stride};
    hp_field_source *sources = HP_NEW(arena, hp_field_source, slice_count * capacity);
    if (arena->failed) return false;
    for (int k = 0; k < slice_count; k++) field->slices[k].sources = sources + k * capacity;
    return true;
}

/* Without what it takes to follow the bend, which is no sign of leaving the lane. */
static hp_point road_accel(const hp_reference_line *line, const hp_forecast *forecast) {
    const hp_obstacle *obstacle = &forecast->obstacle;
    const hp_frenet_box *road = &forecast->frenet;
    const hp_reference_point *on = &line->points[hp_reference_index(line, road->s)];
    hp_point turning = {-obstacle->accel, -obstacle->pose.speed * obstacle->yaw_rate};
    hp_point accel =
        hp_risk_estimate_accel((hp_point){0, 0}, turning, obstacle->pose.yaw, on->heading);
    accel.y -= on->curvature * hp_square(road->speed_along) * (1 - on->curvature * road->d);
    return accel;
}

static void add_forecast(hp_obstacle_field *field, const hp_scene *scene, int index) {
    const hp_setup *setup = scene->setup;
    const hp_forecast *forecast = &scene->prediction->forecasts[index];
    hp_point accel = road_accel(&setup->corridor->line, forecast);
    hp_field_source source = hp_field_source_for(
        &(hp_risk_obstacle){
            .accel_along = accel.x, .accel_across = accel.y, .mass = forecast->obstacle.mass},
        setup->vehicle, &setup->settings->field);
    source.forecast = index;
    for (int k = 0; k < field->slice_count; k++) {
        int step = k * field->stride;
        if (!hp_forecast_exists(forecast, step)) continue;
        hp_frenet_box box = hp_forecast_frenet_at(forecast, step);
        const hp_section *section = hp_corridor_section(setup->corridor, box.s);
        if (hp_outside(box.d, section->right, section->left) >
            box.half_across + setup->vehicle->width)
            continue;
        source.along.center = (float)(box.s - field->origin);
        source.along.speed = (float)box.speed_along;
        source.along.touch = (float)(box.half_along + setup->vehicle->length / 2);
        source.across.center = (float)box.d;
        source.across.speed = (float)box.speed_across;
        source.across.touch = (float)(box.half_across + setup->vehicle->width / 2);
        field->slices[k].sources[field->slices[k].count++] = source;
    }
}

void hp_obstacle_field_build(hp_obstacle_field *field, const hp_scene *scene) {
    field->shape = hp_field_shape_for(scene->setup->vehicle, scene->setup->settings);
    field->shape.isa = scene->setup->isa;
    field->origin = scene->frenet.s;
    for (int k = 0; k < field->slice_count; k++) field->slices[k].count = 0;
    for (int i = 0; i < scene->prediction->count; i++)
        if (!scene->prediction->forecasts[i].follows) add_forecast(field, scene, i);
}

void hp_obstacle_field_add(const hp_field_shape *shape, const hp_field_slice *slice, int count,
                           const float *s, const float *d, const float *speed_along,
                           const float *speed_across, float *sums) {
    int whole = count - count % HP_MAX_WIDTH;
    HP_PICK_KERNEL(hp_risk_add, shape->isa)
    (shape, slice, whole, s, d, speed_along, speed_across, sums);
    if (whole == count) return;
    const float *const arrays[] = {s, d, speed_along, speed_across, sums};
    float rest[HP_COUNT(arrays)][HP_MAX_WIDTH] = {{0}};
    size_t bytes = (size_t)(count - whole) * sizeof(float);
    for (int i = 0; i < HP_COUNT(arrays); i++)
        if (arrays[i]) memcpy(rest[i], arrays[i] + whole, bytes);
    HP_PICK_KERNEL(hp_risk_add, shape->isa)
    (shape, slice, HP_MAX_WIDTH, rest[0], rest[1], rest[2], rest[3], rest[4]);
    memcpy(sums + whole, rest[4], bytes);
}
