#include "pilot/input_monitor.h"

hp_input_monitor hp_monitor_make(const hp_setup *setup, hp_arena *arena) {
    return (hp_input_monitor){.setup = setup,
                              .sent = hp_command_history_make(
                                  setup->vehicle, setup->settings->pilot.control_period, arena)};
}

/* ---- The state ---- */

/* The bounds lie far outside any vehicle's reach, and keep the arithmetic after them finite. */
bool hp_state_is_sound(const hp_state *state, const hp_vehicle *vehicle) {
    double fastest = 2 * vehicle->max_speed + 100;
    return state && fabs(state->time) <= 1e12 && fabs(state->x) <= 2e9 && fabs(state->y) <= 2e9 &&
           fabs(state->yaw) <= 1e9 && fabs(state->speed) <= fastest &&
           fabs(state->lateral_speed) <= fastest && fabs(state->yaw_rate) <= 100 &&
           fabs(state->steer) <= 1.55 && fabs(state->accel) <= 1000;
}

/* Whether a vehicle can have got from one state to the other. */
static bool leads_to(const hp_state *from, const hp_state *to, const hp_setup *setup) {
    const double yaw_jump = 0.5;    /* rad */
    const double top_yaw_rate = 10; /* rad/s */
    const double speed_jump = 5;    /* m/s */
    double span = to->time - from->time;
    double grip = hp_grip(setup->vehicle);
    hp_point moved = {to->x - from->x, to->y - from->y};
    hp_point expected = hp_times(hp_add(hp_state_velocity(from), hp_state_velocity(to)), span / 2);
    return span >= 0 &&
           hp_distance(moved, expected) <=
               setup->settings->pilot.max_jump * setup->scale + grip * span * span / 2 &&
           fabs(hp_wrap_angle(to->yaw - from->yaw)) <= yaw_jump + top_yaw_rate * span &&
           fabs(to->speed - from->speed) <= speed_jump + 2 * grip * span;
}

/* The same measurement again, with or without a new time on it. */
static bool repeats(const hp_state *before, const hp_state *state) {
    return state->time >= before->time && state->x == before->x && state->y == before->y &&
           state->yaw == before->yaw && state->speed == before->speed && fabs(state->speed) > 1;
}

static hp_fault trust(hp_input_monitor *monitor, const hp_state *state) {
    monitor->started = true;
    monitor->trusted = monitor->reckoned = *state;
    monitor->silence = 0;
    monitor->has_rival = false;
    return HP_FAULT_NONE;
}

static bool rival_takes_over(hp_input_monitor *monitor, const hp_state *state) {
    if (monitor->has_rival && repeats(&monitor->rival, state)) return false;
    if (!monitor->has_rival || !leads_to(&monitor->rival, state, monitor->setup))
        monitor->rival_since = monitor->silence;
    monitor->has_rival = true;
    monitor->rival = *state;
    return monitor->silence - monitor->rival_since >=
           monitor->setup->settings->pilot.state_timeout - 1e-6;
}

hp_fault hp_monitor_state(hp_input_monitor *monitor, const hp_state *state, bool alone) {
    const double clock_jump = 10; /* s */
    const hp_state *trusted = &monitor->trusted;
    if (!hp_state_is_sound(state, monitor->setup->vehicle)) return HP_FAULT_BAD_STATE;
    if (alone || !monitor->started) return trust(monitor, state);
    double span = state->time - trusted->time;
    bool follows = span < monitor->silence + clock_jump && leads_to(trusted, state, monitor->setup);
    if (repeats(trusted, state) || (span == 0 && follows))
        return monitor->silence > monitor->setup->settings->pilot.state_timeout + 1e-6
                   ? HP_FAULT_STALE_STATE
                   : HP_FAULT_NONE;
    if (follows || rival_takes_over(monitor, state)) return trust(monitor, state);
    return span < 0 ? HP_FAULT_STATE_ORDER : HP_FAULT_STATE_JUMP;
}

void hp_monitor_command(hp_input_monitor *monitor, hp_command command) {
    double period = monitor->setup->settings->pilot.control_period;
    hp_state *state = &monitor->reckoned;
    hp_command_history_add(&monitor->sent, state->time, command);
    *state = hp_predict_state(state, state->time + period, &monitor->sent, monitor->setup->vehicle);
    monitor->silence += period;
}

/* ---- Obstacles ---- */

hp_finding hp_monitor_obstacles(hp_input_monitor *monitor, const hp_prediction_input *input) {
    if (input->obstacle_count < 0 || (input->obstacle_count > 0 && !input->obstacles))
        return (hp_finding){.fault = HP_FAULT_BAD_OBSTACLE, .obstacle = -1};
    double now = input->start->time;
    double oldest = INFINITY;
    double newest = -INFINITY;
    hp_finding finding = {HP_FAULT_NONE, 0, 0, 0};
    for (int i = 0; i < input->obstacle_count; i++) {
        const hp_obstacle *obstacle = &input->obstacles[i];
        double time = obstacle->pose.time;
        if (!hp_obstacle_is_sound(obstacle, input))
            return (hp_finding){.fault = HP_FAULT_BAD_OBSTACLE, .obstacle = obstacle->id};
        bool foretold = hp_obstacle_has_future(obstacle, input->mode);
        if (obstacle->type == HP_OBSTACLE_FIXED || obstacle->pose.speed == 0 || foretold) continue;
        if (time < oldest) finding = (hp_finding){.after = now - time, .obstacle = obstacle->id};
        oldest = hp_min(oldest, time);
        newest = hp_max(newest, time);
    }
    const hp_future_stamp *ahead = hp_check_clocks(&monitor->clocks, input);
    if (ahead)
        finding = (hp_finding){HP_FAULT_OBSTACLE_CLOCK, ahead->time - now, 0, ahead->id};
    else if (finding.after > monitor->setup->settings->pilot.obstacle_timeout)
        finding.fault = HP_FAULT_STALE_OBSTACLE;
    else if (monitor->has_obstacle_time && isfinite(newest) && newest < monitor->obstacle_time &&
             monitor->obstacle_time <= now)
        finding.fault = HP_FAULT_OBSTACLE_ORDER;
    monitor->has_obstacle_time = isfinite(oldest);
    monitor->obstacle_time = hp_min(oldest, now);
    return finding;
}

bool hp_monitor_is_overwhelmed(const hp_scene *scene) {
    const double reaction = 1; /* s */
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double speed = fabs(scene->start.speed);
    return scene->prediction->dropped > 0 &&
           scene->prediction->dropped_gap <
               speed * (reaction + speed / (2 * hp_fault_brake(vehicle))) + 2 * vehicle->length;
}

/* ---- Braking ---- */

void hp_brake_along(const hp_trajectory *plan, const hp_vehicle *vehicle, double time,
                    hp_trajectory *braking) {
    enum { SUBSTEPS = 4, FEWEST_STEPS = 30 };
    const double substep = HP_STEP / SUBSTEPS;
    double brake = hp_fault_brake(vehicle);
    hp_waypoint at = hp_trajectory_at(plan, vehicle, time);
    double speed = fabs(at.speed);
    double direction = at.speed < 0 ? -1 : 1;
    braking->count =
        (int)hp_clamp(speed / brake / HP_STEP + 2, FEWEST_STEPS, HP_TRAJECTORY_CAPACITY - 1) + 1;
    for (int i = 0; i < braking->count; i++) {
        hp_waypoint *point = &braking->points[i];
        *point = at;
        point->time = time + i * HP_STEP;
        point->speed = direction * speed;
        for (int j = 0; j < SUBSTEPS && speed > 0; j++) {
            double planned = direction * at.speed;
            double slower = hp_max(speed - brake * substep, 0);
            /* The plan's own clock runs slow by the ratio of the two speeds. */
            double clock_rate = planned > 0 ? hp_min((speed + slower) / 2 / planned, 1) : 0;
            at = hp_trajectory_at(plan, vehicle, at.time + clock_rate * substep);
            speed = hp_clamp(direction * at.speed, 0, slower);
        }
        point->accel = (direction * speed - point->speed) / HP_STEP;
    }
}
