/* Road users that the simulator drives: parked, scripted, or reacting to those around them. */
#ifndef HP_SIM_ACTOR_H
#define HP_SIM_ACTOR_H

#include "hairpin/obstacle.h"
#include "world/reference_line.h"

typedef struct hp_way_leg {
    int lane;   /* of the scenario's network */
    double end; /* s at which the way leaves it */
} hp_way_leg;

/* What an actor moves along: the middle of a road; or else, with no lanes, a path of its own or a
 * route through a network. */
typedef struct hp_way {
    hp_reference_line line;
    bool closed;
    int lanes, oncoming; /* numbered from 1 at the kerb, the oncoming ones last */
    double lane_width;
    bool left_hand;         /* that kerb is on the left */
    const hp_way_leg *legs; /* of a route; else NULL */
    int leg_count;
} hp_way;

static inline double hp_way_lane_center(const hp_way *way, int lane) {
    double d = (lane - 0.5 - (way->lanes + way->oncoming) / 2.0) * way->lane_width;
    return way->left_hand ? -d : d;
}

static inline int hp_way_lane_at(const hp_way *way, double d) {
    int total = way->lanes + way->oncoming;
    return (int)hp_clamp((way->left_hand ? -d : d) / way->lane_width + total / 2.0 + 1, 1, total);
}

/* On a closed way, s comes round again. */
static inline double hp_way_wrap(const hp_way *way, double s) {
    return way->closed ? s - floor(s / way->line.length) * way->line.length : s;
}

/* It fires `delay` after all its conditions have held at once. */
typedef struct hp_trigger {
    double time;       /* from this time on */
    double ego_within; /* between the centres, m; INFINITY for any distance */
    bool ego_changes_lane, ego_keeps_lane;
    double delay;
} hp_trigger;

#define HP_AT_ONCE ((hp_trigger){-INFINITY, INFINITY, false, false, 0})

/* A step of a script. It waits for the step before it to start. */
typedef struct hp_action {
    hp_trigger trigger;
    bool changes_speed; /* at `accel`, until it has `speed` or `duration` is over */
    double accel, speed, duration;
    bool moves_over; /* to `offset` from the way, in `move_time` */
    double offset, move_time;
    bool resumes; /* ends a change of speed, and leaves its driver as it was */
} hp_action;

/* The intelligent driver model, Kim (37), and MOBIL (Kesting, Treiber and Helbing, 2007). */
typedef struct hp_driver {
    double speed;   /* v0 */
    double gap;     /* s0 */
    double headway; /* T */
    double accel, decel;
    bool changes_lanes;
    double politeness;
    double
        limit_share; /* on a network, with a `speed` of 0: how much of each speed limit it wants */
} hp_driver;

#define HP_USUAL_DRIVER                                                                            \
    ((hp_driver){                                                                                  \
        .gap = 2, .headway = 1.5, .accel = 1.5, .decel = 2, .politeness = 0.3, .limit_share = 1})

typedef struct hp_actor {
    int64_t id;
    hp_obstacle_type type;
    double length, width;
    double mass; /* 0 if unknown */
    const hp_way *way;
    hp_frenet_point start;
    bool oncoming;
    double turn; /* its yaw less its direction of travel: for something parked askew */
    double speed;
    bool reacts; /* by `driver`, except while its script sets its speed */
    hp_driver driver;
    hp_trigger appears;
    const hp_action *script;
    int script_count;
} hp_actor;

/* Reacting cars that the run's seed places on the road. */
typedef struct hp_random_traffic {
    int count; /* fewer are placed if the road is full */
    double from, to;
    double speed_min, speed_max;
    double trucks; /* the fraction that are */
    bool changes_lanes;
} hp_random_traffic;

/* `gap` is INFINITY on a free road. */
double hp_idm_accel(const hp_driver *driver, double speed, double gap, double lead_speed);

#endif
