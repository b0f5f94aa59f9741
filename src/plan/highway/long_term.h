/* Kim III: the lane-level path, and the speed problem along it. Each s is from the start. */
#ifndef HP_PLAN_HIGHWAY_LONG_TERM_H
#define HP_PLAN_HIGHWAY_LONG_TERM_H

#include "plan/behavior.h"
#include "plan/highway/speed_search.h"

/* The share of the vehicle's braking that a plan may use; the rest is the tracker's. */
#define HP_HIGHWAY_BRAKING_SHARE 0.85

#define HP_SAMPLE_TIME 0.5
enum { HP_SAMPLE_STEPS = 5 }; /* of the prediction */
enum { HP_SAMPLES = 2 * HP_SPEED_STEPS + 1, HP_PATH_NODES = HP_SPEED_STEPS + 2 };

/* A forecast that comes onto the road, looked at every HP_SAMPLE_TIME. */
typedef struct hp_highway_car {
    const hp_forecast *forecast;
    int first, last; /* samples */
} hp_highway_car;

/* Straight edges between nodes. Past the last, it keeps that offset. */
typedef struct hp_lane_path {
    hp_frenet_point nodes[HP_PATH_NODES];
    int count;
    double spacing; /* Kim (2) */
} hp_lane_path;

typedef struct hp_long_term {
    const hp_scene *scene;
    hp_behavior behavior;
    hp_highway_car *cars;
    int car_count;
    double expected[HP_SAMPLES]; /* the vehicle's s by the last cycle's speed profile */
    double stop;       /* at which to be at rest: for a light, the end, or something that stands */
    bool stop_is_free; /* nothing that moves comes between the vehicle and there */
} hp_long_term;

/* With s from the start. */
static inline hp_frenet_box hp_car_box(const hp_long_term *self, const hp_highway_car *car,
                                       int sample) {
    const hp_forecast *forecast = car->forecast;
    hp_frenet_box box = hp_forecast_frenet_at(
        forecast, hp_clampi(sample * HP_SAMPLE_STEPS, forecast->first, forecast->last));
    box.s -= self->scene->frenet.s;
    return box;
}

/* Fills `cars`, which has room for every forecast, with those that come onto the road. */
void hp_long_term_find_cars(hp_long_term *self);

double hp_lane_path_offset(const hp_lane_path *path, double s);

/* Kim (9). `path` comes in as the last cycle's, measured from the present start. */
void hp_choose_lanes(const hp_long_term *self, hp_lane_path *path);

/* Kim (10). It also sets `stop`. */
void hp_pose_speed_problem(hp_long_term *self, const hp_lane_path *path, hp_speed_problem *problem);

/* Whether a car is in any lane with a centre from `right` to `left`, or reaches so far into one
 * that no swerve within the lane gets past it. */
bool hp_car_is_in_lanes(const hp_long_term *self, const hp_highway_car *car,
                        const hp_frenet_box *at, double right, double left);

/* s_margin of Kim (8), for a car ahead or behind. */
double hp_car_margin(const hp_long_term *self, const hp_frenet_box *car, bool ahead);

#endif
