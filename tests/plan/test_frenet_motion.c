#include "pilot/pilot.h"
#include "plan/frenet_motion.h"
#include "plan/guard/guard.h"
#include "support/check.h"

enum { STEPS = 51 };

typedef struct fixture {
    hp_pilot *pilot;
    hp_scene scene;
    hp_frenet_state motion[STEPS];
    hp_trajectory trajectory;
} fixture;

/* On a circle of 40 lengths' radius, a little off it and askew. */
static void begin(fixture *self, const char *name, double speed) {
    hp_vehicle vehicle;
    assert_int_equal(hp_vehicle_named(name, &vehicle, NULL), HP_OK);
    double radius = 40 * vehicle.length;
    hp_point path[100];
    for (int i = 0; i < HP_COUNT(path); i++)
        path[i] = (hp_point){radius * sin(0.03 * i - 0.3), radius * (1 - cos(0.03 * i - 0.3))};
    hp_pilot_def def = {.vehicle = &vehicle,
                        .planner = "reference",
                        .mission = {.path = path, .path_count = HP_COUNT(path)}};
    hp_error error;
    assert_ok(hp_pilot_create(&def, &self->pilot, &error), &error);
    const hp_setup *setup = hp_pilot_setup(self->pilot);
    self->scene =
        (hp_scene){.setup = setup,
                   .start = {0, 0, 0.1 * vehicle.length, 0.03, speed, 0.2, 1 / radius, 1 / radius},
                   .prediction = hp_pilot_prediction(self->pilot)};
    self->scene.frenet = hp_reference_follow(
        &setup->corridor->line, hp_waypoint_position(&self->scene.start), 0.3 * radius);
}

static double drive(fixture *self) {
    double astray = hp_frenet_drive(&self->scene, self->motion, STEPS, &self->trajectory);
    assert_int_equal(hp_guard_check(&self->scene, &self->trajectory).fault, HP_FAULT_NONE);
    return astray;
}

TEST(a_quintic_meets_its_ends_with_the_known_jerk) {
    hp_quintic quintic = hp_quintic_between((hp_jet){1, 2, 3}, (hp_jet){9, -1, 0.5}, 2.5);
    hp_jet end = hp_quintic_at(&quintic, 2.5);
    assert_near(end.value, 9, 1e-12);
    assert_near(end.rate, -1, 1e-12);
    assert_near(end.accel, 0.5, 1e-12);
    quintic = hp_quintic_between((hp_jet){0, 0, 0}, (hp_jet){3.5, 0, 0}, 4);
    assert_near(hp_quintic_jerk_product(&quintic, &quintic), 720 * 3.5 * 3.5 / 1024, 1e-10);
    assert_near(hp_jet_coast((hp_jet){0, 10, -5}, 7).value, 10, 1e-12);
}

TEST(a_lane_change_on_a_bend_comes_back_as_it_was_given) {
    static fixture self;
    for (int v = 0; hp_vehicle_name(v); v++) {
        begin(&self, hp_vehicle_name(v), 0);
        double scale = hp_min(self.scene.setup->scale, 1.1); /* a bus is no faster than a car */
        self.scene.start.speed = 20 * scale;
        hp_frenet_state start = hp_frenet_start(&self.scene);
        hp_quintic across = hp_quintic_between(start.d, (hp_jet){3.5 * scale, 0, 0}, 4);
        for (int i = 0; i < STEPS; i++)
            self.motion[i] = (hp_frenet_state){hp_jet_coast(start.s, i * HP_STEP),
                                               hp_quintic_at(&across, i * HP_STEP)};
        assert_at_most(drive(&self), 0.004 * scale);
        self.scene.start = self.trajectory.points[12];
        self.scene.frenet =
            hp_reference_follow(&self.scene.setup->corridor->line,
                                hp_waypoint_position(&self.scene.start), start.s.value);
        hp_frenet_state later = hp_frenet_start(&self.scene);
        assert_near(later.s.value, self.motion[12].s.value, 0.005);
        assert_near(later.s.rate, self.motion[12].s.rate, 0.005);
        assert_near(later.s.accel, self.motion[12].s.accel, 0.01);
        assert_near(later.d.rate, self.motion[12].d.rate, 0.005);
        assert_near(later.d.accel, self.motion[12].d.accel, 0.005);
        hp_pilot_destroy(self.pilot);
    }
}

TEST(a_path_over_distance_is_driven_from_rest_to_rest) {
    static fixture self;
    begin(&self, NULL, 0);
    hp_jet from = hp_frenet_start(&self.scene).s;
    hp_quintic along = hp_quintic_between(from, (hp_jet){from.value + 8, 0, 0}, 4.5);
    hp_quintic path = hp_quintic_between(hp_frenet_start_path(&self.scene), (hp_jet){2, 0, 0}, 14);
    for (int i = 0; i < STEPS; i++) {
        hp_jet s = hp_quintic_at(&along, i * HP_STEP);
        self.motion[i] = hp_frenet_state_on_path(s, hp_quintic_at(&path, s.value - from.value));
    }
    assert_at_most(drive(&self), 0.005);
    assert_true(self.trajectory.points[STEPS - 1].speed == 0);
    hp_pilot_destroy(self.pilot);
}

TEST(a_motion_that_cannot_be_driven_still_gives_a_drivable_trajectory) {
    static fixture self;
    static const double speeds[] = {-0.5, 0, 0.3, 3, 12, 30};
    for (int v = 0; v < HP_COUNT(speeds); v++) {
        begin(&self, NULL, speeds[v]);
        hp_frenet_state start = hp_frenet_start(&self.scene);
        hp_quintic across = hp_quintic_between(start.d, (hp_jet){3, 0, 0}, 0.5);
        for (int i = 0; i < STEPS; i++)
            self.motion[i] = (hp_frenet_state){hp_jet_coast(start.s, i * HP_STEP),
                                               hp_quintic_at(&across, i * HP_STEP)};
        assert_at_least(drive(&self), 0.5);
        const hp_waypoint *last = &self.trajectory.points[STEPS - 1];
        double d = hp_reference_follow(&self.scene.setup->corridor->line,
                                       hp_waypoint_position(last), start.s.value)
                       .d;
        assert_at_least(last->speed, 0);
        if (speeds[v] >= 3) assert_near(d, 3, 0.3);
        hp_pilot_destroy(self.pilot);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quintic_meets_its_ends_with_the_known_jerk),
        cmocka_unit_test(a_lane_change_on_a_bend_comes_back_as_it_was_given),
        cmocka_unit_test(a_path_over_distance_is_driven_from_rest_to_rest),
        cmocka_unit_test(a_motion_that_cannot_be_driven_still_gives_a_drivable_trajectory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
