/* How to get by each thing that stands, or moves slowly, in or beside the vehicle's lane. */
#ifndef HP_PLAN_AUTO_MAKE_ROOM_H
#define HP_PLAN_AUTO_MAKE_ROOM_H

#include "plan/auto/decision.h"

/* Room behind something that stands, for pulling out round it from rest, m, scaled. */
#define HP_PULL_OUT_ROOM 8.0

/* What can be got by only through the space for passing. */
typedef struct hp_obstruction {
    const hp_forecast *forecast; /* the nearest, or NULL */
    double offset;               /* at which to pass it */
    int side;                    /* 1 is left */
    double speed;                /* at which to pass it, m/s */
} hp_obstruction;

/* Adds the targets that move the vehicle over within its lane, and gives up margin, and speed with
 * it, where a gap can never be wider. A way round by another lane is left to the search. */
hp_obstruction hp_make_room(hp_decision *decision, const hp_scene *scene,
                            const hp_behavior *behavior);

/* Whether it is slow enough, and goes straight enough, to be driven round. */
bool hp_is_passable(const hp_decision *decision, const hp_scene *scene, const hp_behavior *behavior,
                    const hp_forecast *forecast);

/* The centre of the vehicle's own lane at s. */
double hp_lane_offset(const hp_scene *scene, double s);

/* The offset that leaves the full margin on one side of it, at a speed. */
double hp_offset_beside(const hp_setup *setup, const hp_forecast *forecast, int side, double speed);

/* Getting by a stretch of road that moves on at a steady speed. */
typedef struct hp_pass_timing {
    double start, start_time; /* s at which to begin moving over, and when, s from now */
    double end, end_time;     /* the same, for moving back */
    double end_speed;
    double level; /* s from which the body is level with it */
} hp_pass_timing;

hp_pass_timing hp_time_pass(const hp_scene *scene, double rear, double front, double its_speed,
                            double own_speed);

/* Where one target follows another on the other side, it waits for that one to end, and the vehicle
 * is slowed enough to move across between them. */
void hp_order_targets(hp_decision *decision, const hp_setup *setup);

#endif
