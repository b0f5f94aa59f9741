/* Tracker `mpc-kinematic` (Yan IV-C): MPC on the kinematic model steers, and a PID holds the speed.
 */
#include "math/error.h"
#include "track/mpc.h"
#include "track/registry.h"
#include "track/speed_loop.h"

enum { LATERAL, YAW, STEER, STATES };

typedef struct kinematic {
    const hp_vehicle *vehicle;
    hp_mpc *mpc;
    bool started;
    double steer; /* the measured angle, delayed as the tyres delay its effect */
    double bias;  /* the curvature that the vehicle turns beyond the model's */
    double lag;
} kinematic;

static void nominal(const void *user, const hp_mpc_point *point, double *state, double *input) {
    const kinematic *self = user;
    double speed = point->likely_speed;
    state[YAW] = hp_rear_compliance(self->vehicle) * hp_square(speed) * point->curvature;
    state[STEER] = input[HP_MPC_STEER] =
        atan((point->curvature - self->bias) * hp_effective_wheelbase(self->vehicle, speed));
}

/* Du (6), with the understeer and the slip angle of steady cornering. */
static void rates(const void *user, const hp_mpc_point *point, const double *state, double *rate) {
    const kinematic *self = user;
    const hp_vehicle *vehicle = self->vehicle;
    double speed = point->likely_speed;
    double yaw_rate = speed * (hp_mpc_steer_tangent(point, state[STEER]) /
                                   hp_effective_wheelbase(vehicle, speed) +
                               self->bias);
    double slide = hp_tyre_delay(vehicle, speed) * hp_square(speed) * point->curvature;
    hp_mpc_error_rates(point, state[YAW], (hp_point){speed, vehicle->rear_axle * yaw_rate - slide},
                       yaw_rate, &rate[LATERAL], &rate[YAW]);
    rate[STEER] = -state[STEER] / self->lag;
}

static const hp_mpc_model model = {STATES, 1, nominal, rates, {STEER}, 0, LATERAL + 1};

static hp_status create(const hp_tracker_def *def, hp_arena *arena, void **self, hp_error *error) {
    kinematic made = {.vehicle = def->vehicle, .mpc = hp_mpc_create(&model, def, arena)};
    *self = HP_COPY(arena, kinematic, &made, 1);
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

static void observe(kinematic *self, const hp_tracking *tracking) {
    const hp_vehicle *vehicle = self->vehicle;
    const hp_state *state = tracking->state;
    double period = tracking->settings->pilot.control_period;
    double delay = hp_tyre_delay(vehicle, state->speed);
    self->steer =
        hp_lerp(self->steer, state->steer, self->started ? hp_lag_fraction(delay, period) : 1);
    self->started = true;
    self->lag = hp_max(vehicle->steer_lag + delay, period / 2);
    double modelled = tan(self->steer) / hp_effective_wheelbase(vehicle, state->speed);
    double bound = 0.02 * hp_max_curvature(vehicle);
    double seen = state->speed > 1 ? state->yaw_rate / state->speed - modelled : 0;
    self->bias = hp_lerp(self->bias, hp_clamp(seen, -bound, bound),
                         hp_lag_fraction(tracking->settings->mpc.disturbance_time, period));
}

static hp_command step(void *memory, const hp_tracking *tracking) {
    kinematic *self = memory;
    observe(self, tracking);
    /* The softer the tyres, the less the model holds, and the gentler the loop must be. */
    double time = tracking->settings->mpc.kinematic_time +
                  0.45 * hp_tyre_delay(self->vehicle, tracking->state->speed);
    hp_mpc_problem problem = {
        .user = self,
        .start = {hp_mpc_lateral_error(tracking), tracking->deviation.yaw, self->steer},
        .channels = {hp_mpc_steering(tracking, self->lag, time)}};
    hp_command command = {.accel = hp_speed_pid(tracking)};
    hp_mpc_step(self->mpc, &problem, tracking, &command.steer);
    return command;
}

const hp_tracking_method hp_mpc_kinematic_tracker = {"mpc-kinematic", create, step};
