/* A plan: Yan's two quintics (17), and what follows them (10). */
#ifndef HP_PLAN_LANE_CHANGE_MANEUVER_H
#define HP_PLAN_LANE_CHANGE_MANEUVER_H

#include "plan/frenet_motion.h"

/* The offset, over time or, at low speed and within a lane, over distance. */
typedef struct hp_lateral_motion {
    hp_quintic quintic;
    bool by_distance;
    double done; /* how much of it lies behind the start: s or m */
    double target;
} hp_lateral_motion;

typedef struct hp_maneuver {
    hp_quintic along; /* of s from where it was made */
    double time, s;   /* when and where that was */
    hp_lateral_motion lateral;
    double cost; /* Yan (28) */
    double aim;  /* the end speed that was wanted */
} hp_maneuver;

/* After its quintic, the end acceleration fades out in this many seconds, and the speed is held. */
#define HP_SETTLE_TIME 1.0

/* Linear in the quintic's coefficients. */
static inline hp_jet hp_along_at(const hp_quintic *along, double time) {
    hp_jet end = hp_quintic_at(along, hp_min(time, along->span));
    if (time <= along->span) return end;
    double past = time - along->span;
    double u = hp_min(past, HP_SETTLE_TIME);
    double jerk = -end.accel / HP_SETTLE_TIME;
    double rate = end.rate + u * (end.accel + u * jerk / 2);
    return (hp_jet){end.value + u * (end.rate + u * (end.accel / 2 + u * jerk / 6)) +
                        rate * (past - u),
                    rate, end.accel + u * jerk};
}

/* `s` and `time` are from the start. */
static inline hp_frenet_state hp_lateral_motion_at(const hp_lateral_motion *lateral, hp_jet s,
                                                   double time) {
    if (!lateral->by_distance)
        return (hp_frenet_state){s, hp_quintic_at(&lateral->quintic, lateral->done + time)};
    return hp_frenet_state_on_path(
        s, hp_quintic_at(&lateral->quintic, hp_max(lateral->done + s.value, 0)));
}

/* `time` from now, with s from the start. */
static inline hp_frenet_state hp_maneuver_at(const hp_maneuver *maneuver, const hp_scene *scene,
                                             double time) {
    hp_jet s = hp_along_at(&maneuver->along, scene->start.time - maneuver->time + time);
    s.value += maneuver->s - scene->frenet.s;
    return hp_lateral_motion_at(&maneuver->lateral, s, time);
}

#endif
