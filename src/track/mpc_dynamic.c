/* Tracker `mpc-dynamic` (Lu IV-B): MPC on the three-degree-of-freedom model steers and drives. */
#include "math/error.h"
#include "track/mpc.h"
#include "track/registry.h"
#include "track/speed_loop.h"

/* Lu's six states, with the pose measured from the plan, and then the two actuators. The drive
 * force is divided by the mass. */
enum { LATERAL, ALONG, YAW, LATERAL_SPEED, YAW_RATE, SPEED, STEER, FORCE, STATES };

static const double crawl = 0.05;      /* m/s; slip angles are taken at no lower speed */
static const double rigid_tyres = 100; /* times their stiffness, for a vehicle without slip */

/* Forces are over the vehicle's mass. */
typedef struct axle {
    double described, stiffness; /* cornering stiffness: the vehicle's, and as learnt */
    double bias;                 /* the force across the body that the stiffness does not explain */
} axle;

typedef struct dynamic {
    const hp_vehicle *vehicle;
    hp_mpc *mpc;
    axle front, rear;
    double steer_lag, drive_lag;
    double steer_response, drive_response; /* their reciprocals */
    double mass_per_inertia;
    bool started;
    hp_state before;
    double drive;      /* the acceleration that the commands so far should be giving */
    double drive_bias; /* what the vehicle does beyond that */
} dynamic;

static double cosine_for(double tangent) { return 1 / sqrt(1 + tangent * tangent); }

/* The linear tyres' forces across the body, over the mass. Written in velocities rather than slip
 * angles, so that steering at rest makes no force. */
static inline hp_point tyre_forces(const dynamic *self, const double *state, double tangent) {
    const hp_vehicle *vehicle = self->vehicle;
    double slowness = 1 / hp_max(state[SPEED], crawl), cosine = cosine_for(tangent);
    double front =
        state[SPEED] * tangent - state[LATERAL_SPEED] - vehicle->front_axle * state[YAW_RATE];
    double rear = vehicle->rear_axle * state[YAW_RATE] - state[LATERAL_SPEED];
    return (hp_point){self->front.stiffness * front * slowness * cosine * cosine * cosine +
                          self->front.bias,
                      self->rear.stiffness * rear * slowness + self->rear.bias};
}

/* The first of Lu (22). */
static double acceleration(const double *state, double cosine) {
    return state[FORCE] * cosine + state[YAW_RATE] * state[LATERAL_SPEED];
}

static double force_for(double accel, const double *state) {
    return (accel - state[YAW_RATE] * state[LATERAL_SPEED]) / cos(state[STEER]);
}

static void rates(const void *user, const hp_mpc_point *point, const double *state, double *rate) {
    const dynamic *self = user;
    const hp_vehicle *vehicle = self->vehicle;
    double tangent = hp_mpc_steer_tangent(point, state[STEER]);
    double cosine = cosine_for(tangent);
    hp_point tyres = tyre_forces(self, state, tangent);
    hp_mpc_error_rates(point, state[YAW], (hp_point){state[SPEED], state[LATERAL_SPEED]},
                       state[YAW_RATE], &rate[LATERAL], &rate[YAW]);
    rate[ALONG] = state[SPEED] - point->speed;
    rate[SPEED] = acceleration(state, cosine) + self->drive_bias;
    rate[LATERAL_SPEED] = tyres.x + tyres.y - state[YAW_RATE] * state[SPEED];
    rate[YAW_RATE] =
        (vehicle->front_axle * tyres.x - vehicle->rear_axle * tyres.y) * self->mass_per_inertia;
    rate[STEER] = -state[STEER] * self->steer_response;
    rate[FORCE] = -state[FORCE] * self->drive_response;
}

/* Steady cornering. */
static void nominal(const void *user, const hp_mpc_point *point, double *state, double *input) {
    const dynamic *self = user;
    const hp_vehicle *vehicle = self->vehicle;
    double speed = state[SPEED] = hp_max(point->likely_speed, crawl);
    double sideways = hp_square(speed) * point->curvature / hp_wheelbase(vehicle);
    double front_slip = (sideways * vehicle->rear_axle - self->front.bias) / self->front.stiffness;
    double rear_slip = (sideways * vehicle->front_axle - self->rear.bias) / self->rear.stiffness;
    state[YAW] = rear_slip;
    state[YAW_RATE] = speed * point->curvature;
    state[LATERAL_SPEED] = vehicle->rear_axle * state[YAW_RATE] - speed * rear_slip;
    state[STEER] = input[HP_MPC_STEER] =
        hp_clamp(hp_steer_for(vehicle, point->curvature) + front_slip - rear_slip,
                 -vehicle->max_steer, vehicle->max_steer);
    state[FORCE] = input[HP_MPC_DRIVE] = force_for(point->accel - self->drive_bias, state);
}

static const hp_mpc_model model = {STATES, 2, nominal, rates, {STEER, FORCE}, 3, ALONG + 1};

static hp_status create(const hp_tracker_def *def, hp_arena *arena, void **self, hp_error *error) {
    const hp_vehicle *vehicle = def->vehicle;
    double per_mass = (vehicle->no_slip ? rigid_tyres : 1) / vehicle->mass;
    double front = vehicle->front_stiffness * per_mass, rear = vehicle->rear_stiffness * per_mass;
    double least_lag = def->settings->pilot.control_period / 2;
    dynamic made = {.vehicle = vehicle,
                    .mpc = hp_mpc_create(&model, def, arena),
                    .front = {front, front, 0},
                    .rear = {rear, rear, 0},
                    .steer_lag = hp_max(vehicle->steer_lag, least_lag),
                    .drive_lag = hp_max(vehicle->accel_lag, least_lag / 10)};
    made.steer_response = 1 / made.steer_lag;
    made.drive_response = 1 / made.drive_lag;
    made.mass_per_inertia = vehicle->mass / vehicle->yaw_inertia;
    *self = HP_COPY(arena, dynamic, &made, 1);
    return arena->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
}

/* In a bend, a difference from the model is put down to stiffness, which carries over to the next
 * bend. On a straight it can only be a bias, such as wind or camber. */
static void learn(axle *tyres, double modelled, double seen, double learning, double grip) {
    double force = modelled - tyres->bias, miss = hp_clamp(seen - modelled, -grip, grip);
    double size = hp_square(force) + hp_square(0.05 * grip);
    tyres->stiffness = hp_clamp(tyres->stiffness * (1 + 0.5 * learning * miss * force / size),
                                tyres->described / 2, tyres->described * 2);
    tyres->bias += learning * (miss - 0.5 * tyres->bias * hp_square(force) / size);
}

/* Learns the forces that the model lacks, from how the last period really went. */
static void observe(dynamic *self, const hp_tracking *tracking, const hp_state *now) {
    const hp_vehicle *vehicle = self->vehicle;
    const hp_state *before = &self->before;
    double period = tracking->settings->pilot.control_period;
    double learning = hp_lag_fraction(tracking->settings->mpc.disturbance_time, period);
    self->drive +=
        (tracking->last.accel - self->drive) * hp_lag_fraction(vehicle->accel_lag, period);
    double drag = now->speed > 0.3 ? hp_clamp(now->accel - self->drive, -2, 2) : 0;
    self->drive_bias = hp_lerp(self->drive_bias, drag, learning);
    if (vehicle->no_slip || now->speed < 0.5 * vehicle->length) {
        /* Slip is too small here to be told from noise. */
        self->front.bias *= 1 - learning;
        self->rear.bias *= 1 - learning;
        return;
    }
    double mean[STATES] = {[LATERAL_SPEED] = (now->lateral_speed + before->lateral_speed) / 2,
                           [YAW_RATE] = (now->yaw_rate + before->yaw_rate) / 2,
                           [SPEED] = (now->speed + before->speed) / 2};
    hp_point modelled = tyre_forces(self, mean, tan((now->steer + before->steer) / 2));
    double sideways =
        (now->lateral_speed - before->lateral_speed) / period + mean[YAW_RATE] * mean[SPEED];
    double turning =
        (now->yaw_rate - before->yaw_rate) / period * vehicle->yaw_inertia / vehicle->mass;
    double front = (sideways * vehicle->rear_axle + turning) / hp_wheelbase(vehicle);
    learn(&self->front, modelled.x, front, learning, hp_grip(vehicle));
    learn(&self->rear, modelled.y, sideways - front, learning, hp_grip(vehicle));
}

static hp_mpc_channel drive_channel(const dynamic *self, const hp_tracking *tracking,
                                    const double *start) {
    const hp_vehicle *vehicle = self->vehicle;
    const hp_mpc_settings *settings = &tracking->settings->mpc;
    double time = settings->drive_time + 0.25 * vehicle->accel_lag;
    return (hp_mpc_channel){.last = force_for(tracking->last.accel, start),
                            .low = force_for(-hp_brake_limit(vehicle), start),
                            .high = force_for(hp_accel_limit(vehicle, start[SPEED]), start),
                            .max_rate = settings->max_jerk,
                            .lag = self->drive_lag,
                            .damping = 4 * time,
                            .effort = time * time * time,
                            .pull = 2 * time * time,
                            .look_ahead = 3 * time};
}

static void set_limits(const hp_tracking *tracking, hp_mpc_problem *problem) {
    const hp_vehicle *vehicle = tracking->vehicle;
    /* Once outside the corridor, the limit is to get no further out. */
    double corridor = hp_max(tracking->settings->mpc.max_lateral_error * hp_vehicle_scale(vehicle),
                             fabs(problem->start[LATERAL]));
    double speed = hp_max(tracking->state->speed, 1);
    double yaw_rate = vehicle->no_slip ? INFINITY : hp_grip(vehicle) / speed;
    problem->limits[0] = (hp_mpc_limit){LATERAL, -corridor, corridor, 3};
    problem->limits[1] = (hp_mpc_limit){YAW_RATE, -yaw_rate, yaw_rate, hp_square(speed)};
    problem->limits[2] = (hp_mpc_limit){SPEED, -crawl, vehicle->max_speed, 10};
}

/* Few vehicles measure their lateral speed. Where it is left at zero, it is estimated: the rear
 * tyres' slip follows the cornering with their own delay. */
static hp_state with_lateral_speed(const dynamic *self, const hp_tracking *tracking) {
    const hp_vehicle *vehicle = self->vehicle;
    hp_state state = *tracking->state;
    if (state.lateral_speed != 0) return state;
    double delay = hp_tyre_delay(vehicle, state.speed);
    double settled = state.yaw_rate * (vehicle->rear_axle - delay * state.speed);
    state.lateral_speed = hp_lerp(self->before.lateral_speed, settled,
                                  hp_lag_fraction(delay, tracking->settings->pilot.control_period));
    return state;
}

static hp_command step(void *memory, const hp_tracking *tracking) {
    dynamic *self = memory;
    hp_state seen = with_lateral_speed(self, tracking);
    const hp_state *state = &seen;
    const hp_deviation *off = &tracking->deviation;
    if (self->started)
        observe(self, tracking, state);
    else
        self->drive = state->accel;
    self->started = true;
    self->before = *state;
    hp_mpc_problem problem = {
        .user = self,
        .start = {hp_mpc_lateral_error(tracking), off->along, off->yaw, state->lateral_speed,
                  state->yaw_rate, state->speed,
                  hp_clamp(state->steer, -self->vehicle->max_steer, self->vehicle->max_steer)}};
    problem.start[FORCE] = force_for(self->drive, problem.start);
    problem.channels[HP_MPC_STEER] =
        hp_mpc_steering(tracking, self->steer_lag, tracking->settings->mpc.dynamic_time);
    problem.channels[HP_MPC_DRIVE] = drive_channel(self, tracking, problem.start);
    set_limits(tracking, &problem);
    double inputs[HP_MPC_INPUTS];
    hp_mpc_step(self->mpc, &problem, tracking, inputs);
    problem.start[FORCE] = inputs[HP_MPC_DRIVE];
    double accel = acceleration(problem.start, cos(problem.start[STEER]));
    return (hp_command){.steer = inputs[HP_MPC_STEER], .accel = hp_hold_at_rest(tracking, accel)};
}

const hp_tracking_method hp_mpc_dynamic_tracker = {"mpc-dynamic", create, step};
