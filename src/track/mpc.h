/* Time-varying linear MPC, as in Lu (24), for any small model of the errors from a plan.
 *
 * The model is linearised along the plan, made discrete, and condensed into one QP over the inputs.
 * Input i drives a first-order actuator, and its error of interest is state i. */
#ifndef HP_TRACK_MPC_H
#define HP_TRACK_MPC_H

#include "track/tracker.h"

enum { HP_MPC_STATES = 8, HP_MPC_INPUTS = 2, HP_MPC_LIMITS = 3 };
enum { HP_MPC_STEER, HP_MPC_DRIVE };

/* The plan in the middle of one step of the horizon. */
typedef struct hp_mpc_point {
    double curvature;
    hp_point course;     /* the direction of the centre's path, in the frame of the planned body */
    double speed, accel; /* planned */
    double likely_speed; /* the planned one, plus what is left of the present error */
    /* The nominal steering angle and its tangent. They are set between `nominal` and `rates`. */
    double steer, steer_tangent;
} hp_mpc_point;

/* To first order, which is all that linearising sees. */
static inline double hp_mpc_steer_tangent(const hp_mpc_point *point, double steer) {
    return point->steer_tangent + (1 + hp_square(point->steer_tangent)) * (steer - point->steer);
}

typedef struct hp_mpc_model {
    int states, inputs;
    /* The states and inputs that would follow the plan exactly. */
    void (*nominal)(const void *user, const hp_mpc_point *point, double *state, double *input);
    /* The states' rates of change, less the inputs' part, which is input / lag. */
    void (*rates)(const void *user, const hp_mpc_point *point, const double *state, double *rate);
    int actuator[HP_MPC_INPUTS]; /* the state that follows each input */
    int limit_count;
    int passive_count; /* no rate depends on the first so many states */
} hp_mpc_model;

/* An input, and the cost of its error e: the integral of e² + (damping e')² +
 * (effort u')² + (pull u)², where u is the input less its nominal value. */
typedef struct hp_mpc_channel {
    double last;      /* the command of the step before */
    double low, high; /* of the input */
    double max_rate;  /* of the input, per second */
    double lag;       /* above 0 */
    double damping, effort, pull;
    double look_ahead; /* s; the horizon ends with a cost on e + look_ahead e' */
} hp_mpc_channel;

/* A soft limit on a state. */
typedef struct hp_mpc_limit {
    int state;
    double low, high, weight;
} hp_mpc_limit;

typedef struct hp_mpc_problem {
    const void *user;
    double start[HP_MPC_STATES];
    hp_mpc_channel channels[HP_MPC_INPUTS];
    hp_mpc_limit limits[HP_MPC_LIMITS];
} hp_mpc_problem;

typedef struct hp_mpc hp_mpc;

/* NULL when out of memory. The model must outlive it. */
hp_mpc *hp_mpc_create(const hp_mpc_model *model, const hp_tracker_def *def, hp_arena *arena);

/* Writes the inputs to send now. */
void hp_mpc_step(hp_mpc *mpc, const hp_mpc_problem *problem, const hp_tracking *tracking,
                 double *inputs);

/* ---- What both trackers' models share ---- */

/* The steering channel, whose error is the lateral one. `lag` is the model's. */
hp_mpc_channel hp_mpc_steering(const hp_tracking *tracking, double lag, double settle_time);

/* The lateral error, cut down so that the way back to a distant path is a gentle one. */
double hp_mpc_lateral_error(const hp_tracking *tracking);

/* Lu (23) in the plan's frame: the rates of the lateral error and of the error in yaw, for a body
 * with that velocity and yaw rate. */
static inline void hp_mpc_error_rates(const hp_mpc_point *point, double yaw_error,
                                      hp_point velocity, double yaw_rate, double *lateral_rate,
                                      double *yaw_error_rate) {
    hp_point moving = hp_moved(velocity, hp_left_of(velocity), yaw_error);
    *lateral_rate = hp_cross(point->course, moving);
    *yaw_error_rate = yaw_rate - point->curvature * point->course.x * hp_dot(point->course, moving);
}

#endif
