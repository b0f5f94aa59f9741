/* A pilot and a plant in a loop that a test steps itself, so that it can change things on the way.
 */
#ifndef HP_TESTS_RIG_H
#define HP_TESTS_RIG_H

#include "pilot/pilot.h"
#include "sim/plant.h"
#include "support/check.h"

static const double RIG_PERIOD = 0.02;

typedef struct rig {
    hp_arena arena;
    hp_vehicle vehicle;
    hp_pilot *pilot;
    const hp_pilot_status *status;
    hp_plant *plant;
    hp_state state;
    hp_command command;
    hp_obstacle obstacles[8]; /* they keep their velocities */
    int obstacle_count;
    double most_accel, most_decel, jerk_squares; /* of the vehicle, since the start */
    int steps;
} rig;

/* The plant is dynamic if the definition's vehicle has slip. With no vehicle, it is the default one
 * without slip or delays. */
static inline void rig_start(rig *self, hp_pilot_def def) {
    hp_error error;
    *self = (rig){.arena = hp_arena_make(NULL), .state = def.mission.start};
    assert_ok(hp_vehicle_named(NULL, &self->vehicle, &error), &error);
    self->vehicle.no_slip = true;
    if (def.vehicle) self->vehicle = *def.vehicle;
    if (self->vehicle.no_slip)
        self->vehicle.steer_dead_time = self->vehicle.steer_lag = self->vehicle.accel_lag = 0;
    def.vehicle = &self->vehicle;
    assert_ok(hp_pilot_create(&def, &self->pilot, &error), &error);
    self->status = hp_pilot_get_status(self->pilot);
    self->plant =
        hp_plant_create(!self->vehicle.no_slip, &self->vehicle, &self->state, &self->arena);
}

static inline void rig_stop(rig *self) {
    hp_pilot_destroy(self->pilot);
    hp_arena_release(&self->arena);
}

static inline void rig_move(rig *self, hp_command command) {
    hp_state before = self->state;
    self->state = hp_plant_step(self->plant, command, RIG_PERIOD);
    self->state.time = before.time + RIG_PERIOD;
    double speeding_up = (fabs(self->state.speed) - fabs(before.speed)) / RIG_PERIOD;
    self->most_accel = hp_max(self->most_accel, speeding_up);
    self->most_decel = hp_max(self->most_decel, -speeding_up);
    self->jerk_squares += hp_square((self->state.accel - before.accel) / RIG_PERIOD);
    self->steps++;
    for (int i = 0; i < self->obstacle_count; i++) {
        hp_obstacle_pose *pose = &self->obstacles[i].pose;
        pose->time = self->state.time;
        pose->x += pose->speed * cos(pose->yaw) * RIG_PERIOD;
        pose->y += pose->speed * sin(pose->yaw) * RIG_PERIOD;
    }
}

static inline void rig_step(rig *self) {
    self->command = hp_pilot_step(self->pilot, &self->state, self->obstacles, self->obstacle_count);
    rig_move(self, self->command);
}

static inline void rig_drive(rig *self, double seconds) {
    for (long i = lround(seconds / RIG_PERIOD); i > 0; i--) rig_step(self);
}

/* Whether it got there in time. */
static inline bool rig_drive_to(rig *self, const hp_goal *goal, double seconds) {
    for (long i = lround(seconds / RIG_PERIOD); i > 0; i--) {
        if (hp_goal_reached(goal, NULL, &self->state)) return true;
        rig_step(self);
    }
    return false;
}

/* Two lanes, 3.5 m wide, eastwards on either side of y = 0. */
static inline hp_map *straight_road(double from, double to) {
    hp_point ends[] = {{from, 0}, {to, 0}};
    hp_road road = {
        .points = ends, .point_count = 2, .left_width = 3.5, .right_width = 3.5, .lane_count = 2};
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.road = road}, &map, &error), &error);
    return map;
}

#endif
