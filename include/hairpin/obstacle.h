/* Other road users, as the vehicle's perception reports them. */
#ifndef HAIRPIN_OBSTACLE_H
#define HAIRPIN_OBSTACLE_H

#include "hairpin/base.h"

HP_BEGIN_DECLS

typedef enum hp_obstacle_type {
    HP_OBSTACLE_UNKNOWN = 0,
    HP_OBSTACLE_CAR = 1,
    HP_OBSTACLE_TRUCK = 2,
    HP_OBSTACLE_BUS = 3,
    HP_OBSTACLE_MOTORCYCLE = 4,
    HP_OBSTACLE_BICYCLE = 5,
    HP_OBSTACLE_PEDESTRIAN = 6,
    HP_OBSTACLE_FIXED = 7 /* never moves: a parked car, a cone, a barrier */
} hp_obstacle_type;

/* The box that an obstacle fills at one moment. */
typedef struct hp_obstacle_pose {
    double time; /* s, on the clock of hp_state */
    double x, y, yaw;
    double speed;         /* along yaw, m/s */
    double length, width; /* m; they may grow with time to cover uncertainty */
} hp_obstacle_pose;

#define HP_MAX_HYPOTHESES 16

/* One of several futures that the caller's own predictor gives an obstacle. */
typedef struct hp_hypothesis {
    /* From 0 to 1. A plan must be clear of every future with 0.15 or more, and of the most
     * probable one. A future with less only counts as a cost. */
    double probability;
    const hp_obstacle_pose *poses; /* in order of time, at any spacing */
    int pose_count;
    bool leaves; /* it is gone after the last pose, instead of carrying straight on */
    uint64_t reserved[4];
} hp_hypothesis;

typedef struct hp_obstacle {
    int64_t id; /* the same from cycle to cycle */
    hp_obstacle_type type;
    hp_obstacle_pose pose; /* as last measured; a time ahead means it has yet to appear */
    double accel;          /* along yaw, m/s² */
    double yaw_rate;       /* rad/s */
    double mass;           /* kg; 0 to have it estimated from type and size */
    /* The caller's own prediction, in order of time, at any spacing. Only the prediction mode
     * `recorded` reads it. */
    const hp_obstacle_pose *future;
    int future_count;
    bool leaves; /* it is gone after the last future pose, instead of carrying straight on */
    /* Up to HP_MAX_HYPOTHESES futures. Every prediction mode reads them, in place of `future` and
     * of its own guess. */
    const hp_hypothesis *hypotheses;
    int hypothesis_count;
    uint64_t reserved[2];
} hp_obstacle;

HP_END_DECLS
#endif
