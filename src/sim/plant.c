#include "sim/plant.h"

#include "motion/trajectory.h"

enum { HISTORY = 1024 }; /* commands; more than the longest dead time at the shortest period */

struct hp_plant {
    bool dynamic;
    hp_vehicle vehicle;
    hp_state state;
    double drive;      /* the acceleration that the engine and brakes give, after their lag */
    double drive_gain; /* the acceleration that they give for each m/s² asked */
    struct {
        double time, steer;
    } sent[HISTORY];
    int newest, acting;
};

hp_plant *hp_plant_create(bool dynamic, const hp_vehicle *vehicle, const hp_state *start,
                          hp_arena *arena) {
    hp_plant *plant = HP_NEW(arena, hp_plant, 1);
    if (!plant) return NULL;
    plant->dynamic = dynamic;
    plant->vehicle = *vehicle;
    if (!dynamic)
        plant->vehicle.steer_dead_time = plant->vehicle.steer_lag = plant->vehicle.accel_lag = 0;
    plant->state = *start;
    plant->drive = start->accel;
    plant->drive_gain = 1;
    plant->sent[0].steer = start->steer;
    return plant;
}

void hp_plant_mistune(hp_plant *plant, const hp_sim_settings *settings) {
    if (!plant || !plant->dynamic) return;
    plant->vehicle.mass *= settings->mass_factor;
    plant->vehicle.yaw_inertia *= settings->mass_factor;
    plant->drive_gain /= settings->mass_factor;
    plant->vehicle.front_stiffness *= settings->front_stiffness_factor;
    plant->vehicle.rear_stiffness *= settings->rear_stiffness_factor;
    plant->vehicle.steer_dead_time += settings->extra_dead_time;
}

static void roll(hp_plant *plant, double steer, bool reverse, double step) {
    const hp_vehicle *vehicle = &plant->vehicle;
    hp_state *state = &plant->state;
    double curvature = hp_curvature_for(vehicle, state->steer);
    double spare = sqrt(
        hp_max(hp_square(hp_grip(vehicle)) - hp_square(hp_square(state->speed) * curvature), 1));
    hp_waypoint at = {.x = state->x,
                      .y = state->y,
                      .yaw = state->yaw,
                      .speed = state->speed,
                      .curvature = curvature};
    at = hp_waypoint_advance(&at, vehicle, step, hp_clamp(plant->drive, -spare, spare),
                             hp_curvature_for(vehicle, steer), reverse);
    double yaw_rate = at.speed * at.curvature;
    *state =
        (hp_state){state->time, at.x,  at.y,     at.yaw, at.speed, vehicle->rear_axle * yaw_rate,
                   yaw_rate,    steer, at.accel, {0}};
}

/* Linear at small slip, and never above friction times load. */
static double tyre_force(double stiffness, double rest_load, double load, double friction,
                         double slip) {
    double demand = stiffness / rest_load * slip / friction;
    return friction * hp_max(load, 0) * demand / sqrt(sqrt(1 + hp_square(hp_square(demand))));
}

static void slide(hp_plant *plant, double steer, double step) {
    const hp_vehicle *car = &plant->vehicle;
    hp_state *state = &plant->state;
    double front_rest = car->mass * HP_GRAVITY * car->rear_axle / hp_wheelbase(car);
    double rear_rest = car->mass * HP_GRAVITY - front_rest;
    double transfer = car->mass * plant->drive * car->mass_height / hp_wheelbase(car);
    double front =
        cos(steer) *
        tyre_force(
            car->front_stiffness, front_rest, front_rest - transfer, car->friction,
            steer - atan2(state->lateral_speed + car->front_axle * state->yaw_rate, state->speed));
    double rear =
        tyre_force(car->rear_stiffness, rear_rest, rear_rest + transfer, car->friction,
                   -atan2(state->lateral_speed - car->rear_axle * state->yaw_rate, state->speed));
    state->lateral_speed += step * ((front + rear) / car->mass - state->speed * state->yaw_rate);
    state->yaw_rate += step * (car->front_axle * front - car->rear_axle * rear) / car->yaw_inertia;
    hp_frame body = hp_frame_at(state->x, state->y, state->yaw + state->yaw_rate * step / 2);
    hp_point moved =
        hp_from_frame(&body, (hp_point){(state->speed + plant->drive * step / 2) * step,
                                        state->lateral_speed * step});
    *state = (hp_state){state->time,
                        moved.x,
                        moved.y,
                        state->yaw + state->yaw_rate * step,
                        state->speed + plant->drive * step,
                        state->lateral_speed,
                        state->yaw_rate,
                        steer,
                        plant->drive,
                        {0}};
}

/* The tyres settle in mass * speed / stiffness. When that is within a few steps, they just roll. */
static bool slips(const hp_plant *plant, double step) {
    const hp_vehicle *car = &plant->vehicle;
    double sideways = (car->front_stiffness + car->rear_stiffness) / car->mass;
    double turning = (car->front_stiffness * hp_square(car->front_axle) +
                      car->rear_stiffness * hp_square(car->rear_axle)) /
                     car->yaw_inertia;
    return plant->dynamic && plant->state.speed > hp_max(2 * step * hp_max(sideways, turning), 0.5);
}

hp_state hp_plant_step(hp_plant *plant, hp_command command, double duration) {
    const hp_vehicle *vehicle = &plant->vehicle;
    hp_state *state = &plant->state;
    plant->newest = (plant->newest + 1) % HISTORY;
    plant->sent[plant->newest].time = state->time + vehicle->steer_dead_time;
    plant->sent[plant->newest].steer =
        hp_clamp(command.steer, -vehicle->max_steer, vehicle->max_steer);
    int steps = (int)ceil(duration / (plant->dynamic ? 0.002 : 0.02) - 1e-6);
    for (int i = 0; i < steps; i++) {
        double step = duration / steps;
        while (plant->acting != plant->newest &&
               plant->sent[(plant->acting + 1) % HISTORY].time < state->time + step / 2)
            plant->acting = (plant->acting + 1) % HISTORY;
        double turn = (plant->sent[plant->acting].steer - state->steer) *
                      hp_lag_fraction(vehicle->steer_lag, step);
        double steer = state->steer + hp_clamp(turn, -vehicle->max_steer_rate * step,
                                               vehicle->max_steer_rate * step);
        /* In the direction of the gear. */
        double gear = command.reverse ? -1 : 1;
        double top = command.reverse ? vehicle->max_reverse : vehicle->max_speed;
        double most = gear * state->speed >= top ? 0 : hp_accel_limit(vehicle, state->speed);
        double asked = gear * hp_clamp(gear * plant->drive_gain * command.accel,
                                       -hp_brake_limit(vehicle), most);
        plant->drive += (asked - plant->drive) * hp_lag_fraction(vehicle->accel_lag, step);
        if (slips(plant, step))
            slide(plant, steer, step);
        else
            roll(plant, steer, command.reverse, step);
        state->time += step;
    }
    return *state;
}
