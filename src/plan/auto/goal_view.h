/* The goal, as the kernel sees it. */
#ifndef HP_PLAN_AUTO_GOAL_VIEW_H
#define HP_PLAN_AUTO_GOAL_VIEW_H

#include "plan/planner.h"

/* An interval as its middle, the half-width to aim for, and the room beyond that. */
typedef struct hp_aim {
    float middle, half, spare;
} hp_aim;

typedef struct hp_goal_view {
    bool set;
    float afterwards;    /* the weight of ordinary costs once it is reached */
    float opens, closes; /* s from now */
    float s_min, s_max, d_min, d_max, speed_min, speed_max;
    bool is_box;     /* `along` and `across` are in the frame below; else they are s and d */
    bool by_section; /* the rows give its sides, in place of `across` */
    float x, y, cos, sin;
    hp_aim along, across, speed;
    float yaw_cos, yaw_sin;
    hp_aim yaw; /* of the chord to that direction */
} hp_goal_view;

hp_goal_view hp_view_goal(const hp_scene *scene);

/* Where to have slowed to the goal's speed: its middle, or in a long one, near its end. */
static inline float hp_goal_stop(const hp_goal_view *goal) {
    const float end_room = 3; /* m */
    return hp_maxf((goal->s_min + goal->s_max) / 2, goal->s_max - end_room);
}

static inline bool hp_goal_is_at_rest(const hp_setup *setup, const hp_goal_view *goal) {
    const float crawl = 0.5F; /* m/s, scaled */
    return goal->set && setup->corridor->goal.has_place && goal->speed_min == 0 &&
           goal->speed_max < crawl * (float)setup->scale;
}

#endif
