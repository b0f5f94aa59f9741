/* What all trackers share: checks on the input, limits on the output, and a log of commands. */
#include "track/tracker.h"

#include "math/error.h"
#include "track/gear.h"
#include "track/registry.h"
#include "world/mission.h"

/* Below this the gear may change, m/s. */
static const double rolling_speed = 0.1;

struct hp_tracker {
    hp_arena arena; /* empty when the memory is a pilot's */
    const hp_vehicle *vehicle;
    const hp_settings *settings;
    const hp_tracking_method *method;
    void *self;
    bool started;
    hp_command last;
    hp_steer_log sent; /* mirrored in reverse, as the method sees it */
    hp_trajectory view;
    hp_tracker_status status;
};

hp_tracker *hp_tracker_wrap(const hp_tracking_method *method, void *self, const hp_tracker_def *def,
                            hp_arena *arena) {
    hp_tracker made = {
        .vehicle = def->vehicle, .settings = def->settings, .method = method, .self = self};
    hp_steer_log_init(&made.sent, def->vehicle, def->settings->pilot.control_period, arena);
    return arena->failed ? NULL : HP_COPY(arena, hp_tracker, &made, 1);
}

hp_status hp_tracker_place(const hp_tracker_def *def, hp_arena *arena, hp_tracker **tracker,
                           hp_error *error) {
    int index = 0;
    void *self = NULL;
    const char *name = !def->name && def->policy ? hp_pql_fpc_tracker.name : def->name;
    HP_TRY(hp_find_name("tracker", name, hp_tracker_name, &index, error));
    const hp_tracking_method *method = hp_tracking_method_at(index);
    HP_TRY(method->create(def, arena, &self, error));
    *tracker = hp_tracker_wrap(method, self, def, arena);
    return *tracker ? HP_OK : HP_OUT_OF_MEMORY(error);
}

static hp_status copy_and_place(hp_tracker_def def, hp_arena *arena, hp_tracker **tracker,
                                hp_error *error) {
    hp_vehicle *vehicle = HP_NEW(arena, hp_vehicle, 1);
    hp_settings *settings = HP_NEW(arena, hp_settings, 1);
    if (!vehicle || !settings) return HP_OUT_OF_MEMORY(error);
    HP_TRY(hp_vehicle_named(NULL, vehicle, error));
    hp_settings_default(settings);
    if (def.vehicle) *vehicle = *def.vehicle;
    if (def.settings) *settings = *def.settings;
    HP_TRY(hp_vehicle_check(vehicle, error));
    HP_TRY(hp_settings_check(settings, error));
    def.vehicle = vehicle;
    def.settings = settings;
    HP_TRY(hp_tracker_place(&def, arena, tracker, error));
    (*tracker)->arena = *arena;
    return HP_OK;
}

hp_status hp_tracker_create(const hp_tracker_def *def, hp_tracker **tracker, hp_error *error) {
    if (tracker) *tracker = NULL;
    if (!def || !tracker)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "hp_tracker_create needs a definition and a place for the tracker");
    hp_arena arena = hp_arena_make(def->allocator);
    hp_status status = copy_and_place(*def, &arena, tracker, error);
    if (status != HP_OK) hp_arena_release(&arena);
    return status;
}

void hp_tracker_destroy(hp_tracker *tracker) {
    if (tracker) hp_arena_release(&tracker->arena);
}

static bool is_sound(const hp_trajectory *trajectory) {
    if (!trajectory || trajectory->count < 1 || trajectory->count > HP_TRAJECTORY_CAPACITY)
        return false;
    for (int i = 0; i < trajectory->count; i++) {
        const hp_waypoint *at = &trajectory->points[i];
        if (!isfinite(at->time + at->x + at->y + at->yaw + at->speed + at->accel + at->curvature) ||
            (i > 0 && at->time < at[-1].time))
            return false;
    }
    return true;
}

static hp_command within_limits(const hp_tracker *tracker, hp_command command, double speed) {
    const hp_vehicle *vehicle = tracker->vehicle;
    double turn = vehicle->max_steer_rate * tracker->settings->pilot.control_period;
    command.steer =
        hp_clamp(hp_clamp(command.steer, tracker->last.steer - turn, tracker->last.steer + turn),
                 -vehicle->max_steer, vehicle->max_steer);
    double gear = command.reverse ? -1 : 1;
    command.accel = gear * hp_clamp(gear * command.accel, -hp_brake_limit(vehicle),
                                    hp_accel_limit(vehicle, speed));
    return command;
}

/* The gear changes only once the vehicle has all but stopped. */
static void change_gear(hp_tracker *tracker, const hp_state *state,
                        const hp_trajectory *trajectory) {
    bool reverse = hp_gear_due(trajectory, state->time, tracker->last.reverse);
    if (reverse == tracker->last.reverse ||
        (reverse ? state->speed : -state->speed) > rolling_speed)
        return;
    tracker->last.reverse = reverse;
    for (int i = 0; i < tracker->sent.capacity; i++) tracker->sent.steer[i] *= -1;
}

/* A method need not steer at rest, where steering moves nothing, but the plan may. */
static double steer_at_rest(const hp_tracking *tracking, double otherwise) {
    const hp_waypoint *due = &tracking->deviation.due;
    if (due->speed != 0) return otherwise;
    hp_waypoint soon =
        hp_tracking_plan_at(tracking, due->time + hp_steering_delay(tracking->vehicle, 0) +
                                          tracking->settings->pilot.control_period);
    return soon.curvature == due->curvature ? otherwise
                                            : hp_steer_for(tracking->vehicle, soon.curvature);
}

/* The method always sees a vehicle that drives forwards. */
static hp_command follow(hp_tracker *tracker, const hp_state *state,
                         const hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = tracker->vehicle;
    hp_tracker_status *status = &tracker->status;
    hp_deviation off = hp_trajectory_deviation(trajectory, vehicle, state);
    status->lateral_error = off.lateral;
    status->along_error = off.along;
    status->yaw_error = off.yaw;
    status->speed_error = state->speed - off.due.speed;
    change_gear(tracker, state, trajectory);
    bool reverse = tracker->last.reverse;
    hp_state seen = reverse ? hp_state_mirror(state, vehicle) : *state;
    const hp_trajectory *view =
        hp_gear_view(trajectory, vehicle, state->time, reverse, &tracker->view);
    if (view != trajectory) off = hp_trajectory_deviation(view, vehicle, &seen);
    hp_command last = reverse ? hp_command_mirror(tracker->last) : tracker->last;
    last.reverse = false;
    hp_tracking tracking = {vehicle, tracker->settings, view,  &seen, off,
                            last,    &tracker->sent,    status};
    hp_command command = tracker->method->step(tracker->self, &tracking);
    command.steer = steer_at_rest(&tracking, command.steer);
    if (reverse) command = hp_command_mirror(command);
    command.reverse = reverse;
    return command;
}

hp_command hp_tracker_step(hp_tracker *tracker, const hp_state *state,
                           const hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = tracker->vehicle;
    if (!tracker->started && state && isfinite(state->steer)) {
        tracker->started = true;
        tracker->last.steer = hp_clamp(state->steer, -vehicle->max_steer, vehicle->max_steer);
        hp_steer_log_fill(&tracker->sent, tracker->last.steer);
    }
    bool sees = state && hp_state_is_finite(state) && is_sound(trajectory);
    hp_command command = sees ? follow(tracker, state, trajectory) : tracker->last;
    if (sees && isfinite(command.steer + command.accel)) {
        tracker->last = within_limits(tracker, command, state->speed);
    } else {
        tracker->last.accel = (tracker->last.reverse ? 0.5 : -0.5) * hp_brake_limit(vehicle);
        tracker->status.blind_steps++;
    }
    hp_steer_log_add(&tracker->sent,
                     tracker->last.reverse ? -tracker->last.steer : tracker->last.steer);
    return tracker->last;
}

void hp_tracker_adopt_state(hp_tracker *tracker, const hp_state *state) {
    double most = tracker->vehicle->max_steer;
    hp_command *last = &tracker->last;
    last->steer = hp_clamp(state->steer, -most, most);
    last->accel = state->accel;
    if (fabs(state->speed) > rolling_speed) last->reverse = state->speed < 0;
    hp_steer_log_fill(&tracker->sent, last->reverse ? -last->steer : last->steer);
}

hp_command hp_tracker_amend(hp_tracker *tracker, hp_command command) {
    double most = tracker->vehicle->max_steer;
    command.steer = hp_clamp(command.steer, -most, most);
    tracker->sent.steer[tracker->sent.newest] = command.reverse ? -command.steer : command.steer;
    return tracker->last = command;
}

const hp_tracker_status *hp_tracker_get_status(const hp_tracker *tracker) {
    return &tracker->status;
}
