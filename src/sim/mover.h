/* The changing state of an actor, and the queue of all that are on the road. */
#ifndef HP_SIM_MOVER_H
#define HP_SIM_MOVER_H

#include "math/random.h"
#include "sim/actor.h"

typedef struct hp_mover {
    hp_actor actor;
    bool present, gone;
    double s, d;
    double speed, accel; /* along its way, in its own direction */
    double drift;        /* of d, m/s */
    double yaw, yaw_rate;
    double half_across;
    double from_d, to_d, move_start, move_time; /* its latest move across */
    double next_look;                           /* at the other lanes */
    int next_action;
    double armed_at;               /* when the trigger that it waits for was met; NAN until then */
    const hp_action *speed_change; /* the action that sets its speed; may be NULL */
    double speed_change_end;
    /* On a network. Each leg is 1 more than its index, or 0 for none. */
    hp_obstacle_pose pose; /* as the drivers last saw it */
    int claimed_leg;       /* the first of the way through a junction that it has decided to take */
    int stopped_leg;       /* the last whose stop sign it has obeyed */
} hp_mover;

/* The movers on the road and the vehicle, in order of s. */
typedef struct hp_queue {
    const hp_way *road;
    hp_mover **order;
    int count;
} hp_queue;

static inline double hp_mover_sense(const hp_mover *mover) {
    return mover->actor.oncoming ? -1 : 1;
}

void hp_queue_sort(hp_queue *queue);

/* By the intelligent driver model, for the mover at that place in the queue. */
double hp_queue_accel(const hp_queue *queue, int place);

/* By MOBIL: the centre of the lane to be in. */
double hp_queue_best_lane(const hp_queue *queue, int place);

/* Adds cars to `movers` wherever they fit among the first `count` and the vehicle. Returns the new
 * count. */
int hp_scatter_traffic(const hp_random_traffic *traffic, const hp_way *road, const hp_mover *ego,
                       uint64_t seed, hp_mover *movers, int count);

/* A driver of random size and temper, with no place yet. */
hp_actor hp_draw_driver(const hp_random_traffic *traffic, double scale, bool truck,
                        hp_random *random);

int64_t hp_highest_id(const hp_mover *movers, int count);

hp_mover hp_mover_make(const hp_actor *actor);

/* Without its time. */
hp_obstacle_pose hp_mover_pose(const hp_mover *mover);

#endif
