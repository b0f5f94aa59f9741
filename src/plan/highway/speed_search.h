/* The search over distance, speed and time: Kim III-B and III-C. Its steps are one second long. */
#ifndef HP_PLAN_HIGHWAY_SPEED_SEARCH_H
#define HP_PLAN_HIGHWAY_SPEED_SEARCH_H

#include "math/arena.h"
#include "motion/speed_profile.h"

enum {
    HP_SPEED_STEPS = 10,
    HP_SPEED_ACTIONS = 48,
    HP_SPEED_OVERLAPS = 48, /* in one step */
    HP_SPEED_REFERENCES = 256
};

/* In the order of the setting highway.search. */
typedef enum hp_speed_method { HP_SPEED_JPS, HP_SPEED_ASTAR, HP_SPEED_DIJKSTRA } hp_speed_method;

/* Kim (13), within one step: a trapezoid of the distance-time plane that is closed to the centre of
 * the body. Each pair is for its start and its end. */
typedef struct hp_overlap {
    double time[2]; /* from the start of the step */
    double low[2], high[2];
    bool behind; /* the obstacle comes from behind, so braking is no answer to it */
} hp_overlap;

typedef struct hp_speed_step {
    hp_overlap overlaps[HP_SPEED_OVERLAPS];
    int count;
    bool clears; /* an overlap ends here, which makes a forced neighbour */
} hp_speed_step;

typedef struct hp_speed_problem {
    double speed; /* at the start, where s is 0 */
    int step_count;
    hp_speed_step steps[HP_SPEED_STEPS];
    double actions[HP_SPEED_ACTIONS]; /* rising, and 0 is one of them */
    int action_count;
    double emergency_decel;
    double speed_weight, accel_weight;
    double reference[HP_SPEED_REFERENCES]; /* Kim (18), every `spacing` */
    double spacing;
    double least_divisor; /* in Kim (17), since the reference is 0 at a stop */
} hp_speed_problem;

typedef struct hp_speed_state {
    double s, speed;
    int step;
} hp_speed_state;

typedef struct hp_speed_profile {
    hp_speed_state states[HP_SPEED_STEPS + 1];
    double accels[HP_SPEED_STEPS];
    bool jump_point[HP_SPEED_STEPS + 1];
    double cost;
    int opened;     /* nodes that entered the open list */
    bool emergency; /* it starts with emergency braking */
    bool clear;     /* it meets no overlap ahead */
} hp_speed_profile;

typedef struct hp_speed_search hp_speed_search;

/* NULL when out of memory. */
hp_speed_search *hp_speed_search_create(hp_speed_method method, hp_arena *arena);

/* Always gives a profile: at worst, emergency braking to rest. */
void hp_speed_search_run(hp_speed_search *search, const hp_speed_problem *problem,
                         hp_speed_profile *profile);

/* How far it gets in a time. Braking ends at rest. */
static inline double hp_speed_travel(double speed, double accel, double time) {
    if (speed + accel * time < 0) return hp_braking_distance(speed, -accel);
    return (speed + accel * time / 2) * time;
}

/* Kim (12). The vehicle may come to rest within a step, and then stays there. */
static inline hp_speed_state hp_speed_transition(hp_speed_state from, double accel) {
    return (hp_speed_state){from.s + hp_speed_travel(from.speed, accel, 1),
                            hp_max(from.speed + accel, 0), from.step + 1};
}

/* Kim (16); INFINITY through an overlap. */
double hp_speed_step_cost(const hp_speed_problem *problem, hp_speed_state from, double accel,
                          bool heed_behind);

/* The distance after any time; past its end, the profile holds its speed. */
double hp_speed_profile_distance(const hp_speed_profile *profile, int step_count, double time);

#endif
