/* Lu's adaptive obstacle field (11)-(17), over the time of a prediction. Plain functions: any
 * planner can build one and score its own candidates. */
#ifndef HP_PLAN_FIELD_OBSTACLE_FIELD_H
#define HP_PLAN_FIELD_OBSTACLE_FIELD_H

#include "hairpin/risk.h"
#include "plan/planner.h"

/* One direction of an obstacle's field. */
typedef struct hp_field_axis {
    float center, speed;
    float touch; /* the distance between centres at which the bodies touch */
    float bias;  /* Lu (16) as a fraction of the safe distance, with the sign of (14) */
} hp_field_axis;

/* An obstacle at one moment. */
typedef struct hp_field_source {
    hp_field_axis along, across;
    float strength; /* Lu (11)'s factor, for safe distances of 1 m */
    int forecast;   /* its index in the prediction */
} hp_field_source;

/* The settings, for this vehicle. */
typedef struct hp_field_shape {
    float main_weight, sigmas, margin_along, margin_across, time_gap;
    float braking; /* 1 / (2 a_n) */
    hp_isa isa;
} hp_field_shape;

/* The obstacles at one moment. */
typedef struct hp_field_slice {
    hp_field_source *sources;
    int count;
} hp_field_slice;

typedef struct hp_obstacle_field {
    hp_field_shape shape;
    hp_field_slice *slices; /* slices[k] is k * stride * HP_STEP from now */
    int slice_count, stride;
    double origin; /* scene->frenet.s: every s in and into the field is measured from here */
} hp_obstacle_field;

/* Room for `slice_count` moments, `stride` prediction steps apart. False when out of memory. */
bool hp_obstacle_field_init(hp_obstacle_field *field, const hp_setup *setup, int slice_count,
                            int stride, hp_arena *arena);

/* Leaves out obstacles that keep off the road, and those that only follow the vehicle. Slices past
 * the end of the prediction are empty. */
void hp_obstacle_field_build(hp_obstacle_field *field, const hp_scene *scene);

/* Adds the potential of one slice at `count` points to `sums`. No array needs padding, and
 * `speed_across` may be NULL. */
void hp_obstacle_field_add(const hp_field_shape *shape, const hp_field_slice *slice, int count,
                           const float *s, const float *d, const float *speed_along,
                           const float *speed_across, float *sums);

hp_field_shape hp_field_shape_for(const hp_vehicle *vehicle, const hp_settings *settings);

/* `obstacle` must have its mass. */
hp_field_source hp_field_source_for(const hp_risk_obstacle *obstacle, const hp_vehicle *vehicle,
                                    const hp_field_settings *settings);

#endif
