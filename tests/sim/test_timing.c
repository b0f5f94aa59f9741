/* A driver who takes over, states that come late, and planning on a thread of its own. */
#include "support/rig.h"

static const hp_state cruising = {.x = 10, .y = -1.75, .speed = 12};

static hp_vehicle with_slip(void) {
    hp_vehicle vehicle;
    hp_vehicle_named(NULL, &vehicle, NULL);
    return vehicle;
}

/* The driver holds an acceleration for a while. Gives the pilot's greatest command after release.
 */
static double release_after(const char *tracker, bool says_so, double accel, double seconds) {
    hp_map *map = straight_road(0, 800);
    hp_vehicle vehicle = with_slip();
    rig self;
    rig_start(&self, (hp_pilot_def){.map = map,
                                    .vehicle = &vehicle,
                                    .tracker = tracker,
                                    .mission = {.start = cruising, .cruise_speed = 12}});
    rig_drive(&self, 2);
    hp_pilot_engage(self.pilot, !says_so);
    for (int i = 0; i < seconds / RIG_PERIOD; i++) {
        hp_pilot_step(self.pilot, &self.state, NULL, 0);
        rig_move(&self, (hp_command){.accel = accel});
    }
    assert_true(says_so == self.status->disengaged);
    hp_pilot_engage(self.pilot, true);
    double most = 0;
    for (int i = 0; i < 14 / RIG_PERIOD; i++) {
        rig_step(&self);
        most = hp_max(most, fabs(self.command.accel));
    }
    assert_near(self.state.speed, 12, 0.3);
    assert_false(self.status->overridden);
    rig_stop(&self);
    hp_map_destroy(map);
    return most;
}

TEST(a_driver_who_lets_go_gets_no_jolt) {
    const char *trackers[] = {"mpc-dynamic", "ff-fb", "mpc-kinematic"};
    const double holds[][2] = {{-0.5, 4}, {-1.5, 1}, {-2, 3.3}, {-4, 6}, {1, 3}};
    for (int i = 0; i < HP_COUNT(trackers); i++) {
        for (int k = 0; k < HP_COUNT(holds); k++) {
            /* After the driver has been speeding, the planner itself wants to brake. */
            double limit = holds[k][0] > 0 ? 3.5 : 2.6;
            assert_at_most(release_after(trackers[i], false, holds[k][0], holds[k][1]), limit);
            if (i == 0)
                assert_at_most(release_after(trackers[i], true, holds[k][0], holds[k][1]), limit);
        }
    }
}

typedef struct release {
    bool noticed;
    double lateral_accel, lateral_jerk, accel; /* the greatest after release */
} release;

/* The driver steers a sine wave of `lateral_accel` and then straight on, and leaves the pedals to
 * the pilot. */
static release steer_by_hand(const char *tracker, double speed, double lateral_accel, double period,
                             double seconds) {
    hp_map *map = straight_road(0, 800);
    hp_vehicle vehicle = with_slip();
    hp_state start = {.x = 10, .y = -1.75, .speed = speed};
    rig self;
    rig_start(&self, (hp_pilot_def){.map = map,
                                    .vehicle = &vehicle,
                                    .tracker = tracker,
                                    .mission = {.start = start, .cruise_speed = speed}});
    rig_drive(&self, 2);
    release result = {0};
    double most_steer = lateral_accel * hp_wheelbase(&vehicle) / hp_square(speed);
    for (int i = 0; i < seconds / RIG_PERIOD; i++) {
        hp_command command = hp_pilot_step(self.pilot, &self.state, NULL, 0);
        command.steer = most_steer * sin(2 * HP_PI * hp_min(i * RIG_PERIOD / period, 1));
        rig_move(&self, command);
        result.noticed |= self.status->overridden;
    }
    for (int i = 0; i < 6 / RIG_PERIOD; i++) {
        double before = self.state.speed * self.state.yaw_rate;
        rig_step(&self);
        double now = self.state.speed * self.state.yaw_rate;
        result = (release){result.noticed, hp_max(result.lateral_accel, fabs(now)),
                           hp_max(result.lateral_jerk, fabs(now - before) / RIG_PERIOD),
                           hp_max(result.accel, fabs(self.command.accel))};
    }
    assert_false(self.status->overridden);
    assert_int_equal(self.status->fallback_cycles, 0);
    rig_stop(&self);
    hp_map_destroy(map);
    return result;
}

TEST(a_driver_who_only_steers_is_noticed_and_gets_no_jolt) {
    const char *trackers[] = {"mpc-dynamic", "ff-fb", "mpc-kinematic", "pure-pursuit"};
    /* A lane change, and a swerve within the lane after which the driver holds the wheel. */
    const double waves[][3] = {{1.7, 3.5, 3.5}, {1.2, 2, 3}};
    for (int i = 0; i < HP_COUNT(trackers); i++)
        for (int speed = 10; speed <= 25; speed += 15)
            for (int k = 0; k < HP_COUNT(waves); k++) {
                release after =
                    steer_by_hand(trackers[i], speed, waves[k][0], waves[k][1], waves[k][2]);
                assert_true(after.noticed);
                assert_at_most(after.lateral_accel, 1.5);
                assert_at_most(after.lateral_jerk, 5);
                assert_at_most(after.accel, 0.5);
            }
}

TEST(a_poor_steering_sensor_or_actuator_is_no_driver) {
    enum { POINTS = 200 };
    static const struct {
        double gain, bias;             /* of the measured angle */
        double wheel_gain, wheel_bias; /* of the actuator */
        bool has_gyro;
    } cases[] = {{0, 0, 1, 0, false},  {0, 0.01, 1, 0, true},  {1, 0.015, 1, 0, false},
                 {0.7, 0, 1, 0, true}, {1, 0, 0.88, 0, false}, {1, 0, 1, -0.01, true}};
    hp_point slalom[POINTS];
    for (int i = 0; i < POINTS; i++) slalom[i] = (hp_point){2.0 * i, 8 * (1 - cos(i / 14.0))};
    hp_vehicle vehicle = with_slip();
    for (int k = 0; k < HP_COUNT(cases); k++) {
        rig self;
        rig_start(&self,
                  (hp_pilot_def){
                      .vehicle = &vehicle,
                      .planner = "reference",
                      .tracker = "ff-fb",
                      .mission = {.start = {.speed = 15}, .path = slalom, .path_count = POINTS}});
        while (self.state.time < 18) {
            hp_state measured = self.state;
            measured.steer = cases[k].gain * measured.steer + cases[k].bias;
            measured.yaw_rate *= cases[k].has_gyro;
            hp_command command = hp_pilot_step(self.pilot, &measured, NULL, 0);
            command.steer = cases[k].wheel_gain * command.steer + cases[k].wheel_bias;
            rig_move(&self, command);
            if (self.status->overridden) fail_msg("case %d at %.2f s", k, self.state.time);
        }
        rig_stop(&self);
    }
}

TEST(disengaged_it_is_ready_to_take_over_the_steering) {
    hp_map *map = straight_road(0, 800);
    rig self;
    rig_start(&self,
              (hp_pilot_def){.map = map, .mission = {.start = cruising, .cruise_speed = 12}});
    hp_pilot_engage(self.pilot, false);
    for (int i = 0; i < 50; i++) {
        hp_command ready = hp_pilot_step(self.pilot, &self.state, NULL, 0);
        assert_near(ready.steer, self.state.steer, self.vehicle.max_steer_rate * RIG_PERIOD + 1e-9);
        rig_move(&self, (hp_command){.steer = 0.02});
        assert_near(self.status->lateral_error, 0, 0.05);
    }
    hp_pilot_engage(self.pilot, true);
    rig_drive(&self, 6);
    assert_int_equal(self.status->fallback_cycles, 0);
    rig_stop(&self);
    hp_map_destroy(map);
}

/* Gives the furthest that the vehicle came from a ring that it drives at 15 m/s. */
static double stray_with_delay(const char *tracker, int delay, bool gives_now, bool two_threads) {
    enum { POINTS = 120, LONGEST = 32 };
    const double radius = 80;
    hp_point ring[POINTS];
    for (int i = 0; i < POINTS; i++)
        ring[i] = hp_times(hp_direction(2 * HP_PI * i / POINTS), radius);
    hp_vehicle vehicle = with_slip();
    rig self;
    rig_start(&self,
              (hp_pilot_def){.vehicle = &vehicle,
                             .planner = "reference",
                             .tracker = tracker,
                             .two_threads = two_threads,
                             .mission = {.start = {.x = radius, .yaw = HP_PI / 2, .speed = 15},
                                         .path = ring,
                                         .path_count = POINTS,
                                         .laps = 1}});
    hp_state states[LONGEST];
    double furthest = 0;
    for (int i = 0; i < 600; i++) {
        states[i % LONGEST] = self.state;
        const hp_state *late = &states[hp_maxi(i - delay, 0) % LONGEST];
        rig_move(&self,
                 hp_pilot_step_at(self.pilot, gives_now ? self.state.time : NAN, late, NULL, 0));
        furthest = hp_max(furthest, fabs(hypot(self.state.x, self.state.y) - radius));
    }
    assert_true(!gives_now || self.state.speed > 14);
    rig_stop(&self);
    return furthest;
}

TEST(a_late_state_is_predicted_forward) {
    assert_at_least(stray_with_delay(NULL, 10, false, false), 1);
    const char *trackers[] = {"mpc-dynamic", "ff-fb", "mpc-kinematic"};
    for (int i = 0; i < HP_COUNT(trackers); i++)
        assert_at_most(stray_with_delay(trackers[i], 10, true, false),
                       stray_with_delay(trackers[i], 0, true, false) + 0.1);
    assert_at_most(stray_with_delay(NULL, 10, true, true), 0.4);
}

TEST(a_state_that_is_too_late_is_stale) {
    hp_map *map = straight_road(0, 800);
    rig self;
    rig_start(&self, (hp_pilot_def){.map = map, .mission = {.start = cruising}});
    rig_drive(&self, 1);
    assert_at_most(hp_pilot_step_at(self.pilot, self.state.time + 0.6, &self.state, NULL, 0).accel,
                   -1);
    assert_int_equal(self.status->fault, HP_FAULT_STALE_STATE);
    rig_stop(&self);
    hp_map_destroy(map);
}

TEST(the_hand_over_changes_nothing_when_the_threads_take_turns) {
    hp_map *map = straight_road(0, 800);
    rig rigs[2];
    for (int i = 0; i < 2; i++) {
        rig_start(&rigs[i],
                  (hp_pilot_def){.map = map, .two_threads = i, .mission = {.start = cruising}});
        rigs[i].obstacles[0] = (hp_obstacle){.pose = {0, 50, -1.75, 0, 3, 4.5, 1.8}};
        rigs[i].obstacle_count = 1;
        rig_drive(&rigs[i], 8);
    }
    assert_near(rigs[1].state.x, rigs[0].state.x, 1e-6);
    assert_near(rigs[1].state.y, rigs[0].state.y, 1e-6);
    for (int i = 0; i < 2; i++) rig_stop(&rigs[i]);
    hp_map_destroy(map);
}

TEST(control_brakes_when_plans_stop_coming_and_drives_on_when_they_return) {
    hp_map *map = straight_road(0, 800);
    rig self;
    rig_start(&self,
              (hp_pilot_def){.map = map, .two_threads = true, .mission = {.start = cruising}});
    const hp_pilot_status *status = hp_pilot_get_control_status(self.pilot);
    rig_drive(&self, 1);
    for (int i = 0; i < 7 / RIG_PERIOD; i++)
        rig_move(&self, hp_pilot_control(self.pilot, &self.state));
    assert_int_equal(status->fault, HP_FAULT_STALE_PLAN);
    assert_near(self.state.speed, 0, 0.01);
    assert_near(self.state.y, cruising.y, 0.05);
    rig_drive(&self, 12);
    assert_int_equal(status->fault, HP_FAULT_NONE);
    assert_near(self.state.speed, cruising.speed, 0.5);
    rig_stop(&self);
    hp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_driver_who_lets_go_gets_no_jolt),
        cmocka_unit_test(a_driver_who_only_steers_is_noticed_and_gets_no_jolt),
        cmocka_unit_test(a_poor_steering_sensor_or_actuator_is_no_driver),
        cmocka_unit_test(disengaged_it_is_ready_to_take_over_the_steering),
        cmocka_unit_test(a_late_state_is_predicted_forward),
        cmocka_unit_test(a_state_that_is_too_late_is_stale),
        cmocka_unit_test(the_hand_over_changes_nothing_when_the_threads_take_turns),
        cmocka_unit_test(control_brakes_when_plans_stop_coming_and_drives_on_when_they_return)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
