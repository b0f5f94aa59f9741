/* Yan (13) and (14): the choice of lane. */
#ifndef HP_PLAN_LANE_CHANGE_LANES_H
#define HP_PLAN_LANE_CHANGE_LANES_H

#include "plan/lane_change/situation.h"

typedef struct hp_lane_option {
    double center, width;
    double target;    /* the offset to steer for: 0 in the lane that the reference line is in */
    double end;       /* s at which it parts from the route; INFINITY if not in sight */
    double potential; /* INFINITY when its gap is too short, or the rules close it */
    bool strays;      /* it ends, or misses the goal, within sight */
    const hp_car *lead, *follower;
} hp_lane_option;

typedef struct hp_lane_choice {
    hp_lane_option lanes[HP_MAX_LANES]; /* from the right */
    int order[HP_MAX_LANES];            /* by rising potential */
    int count;
    int own;   /* the one that the vehicle's centre is in */
    int aimed; /* the one that it is heading for */
} hp_lane_choice;

/* `target` is the offset that the present plan steers for. */
void hp_lanes_rank(const hp_situation *situation, double target, hp_lane_choice *choice);

#endif
