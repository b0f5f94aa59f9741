/* What one cycle of the lane-change planner knows. Every s is measured from the start. */
#ifndef HP_PLAN_LANE_CHANGE_SITUATION_H
#define HP_PLAN_LANE_CHANGE_SITUATION_H

#include "motion/safe_gap.h"
#include "plan/behavior.h"
#include "plan/frenet_motion.h"

/* Yan (8): predictions are HP_KNOT_TIME apart. */
enum { HP_KNOTS = 41, HP_KNOT_STEPS = 2 };
#define HP_KNOT_TIME (HP_KNOT_STEPS * HP_STEP)

/* A plan may stop this far past the place that it aims for; m, scaled. */
#define HP_STOP_SLACK 0.1

/* The share of the standstill gap that is left when nothing matters but not to touch. */
#define HP_BARE_GAP_SHARE 0.15

typedef struct hp_car_state {
    float s, speed, d, speed_across;
    float touch_along, touch_across; /* distances between centres at which the bodies touch */
} hp_car_state;

typedef struct hp_car {
    const hp_forecast *forecast;
    hp_car_state at[HP_KNOTS];
    int first, last;           /* the knots at which it exists */
    float rightmost, leftmost; /* offsets between which the vehicle could ever touch it */
    double accel;              /* along the road */
} hp_car;

typedef struct hp_situation {
    const hp_scene *scene;
    const hp_lane_change_settings *settings;
    double scale;
    hp_behavior behavior;
    hp_frenet_state start;
    hp_spacing spacing;
    double tracking_margin; /* from edges and cars beside it, m */
    hp_car *cars;
    int car_count;
    double speed_limits[HP_KNOTS]; /* of bends and rules, wherever the vehicle may be by then */
} hp_situation;

/* `cars` must have room for every forecast. */
void hp_situation_read(hp_situation *situation, const hp_scene *scene);

/* Between knots. */
hp_car_state hp_car_at(const hp_car *car, double time);

static inline int hp_knot_at(double time) {
    return (int)hp_clamp(time / HP_KNOT_TIME + 1e-6, 0, HP_KNOTS - 1);
}

#endif
