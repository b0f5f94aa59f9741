#include "sim/record.h"
#include "sim/surroundings.h"
#include "support/check.h"

static const hp_point EAST = {1, 0};

static hp_moving_box car(double x, double y, double yaw, double speed) {
    return (hp_moving_box){hp_box_at(x, y, yaw, 4, 2), hp_times(hp_direction(yaw), speed)};
}

static double ttc(hp_moving_box a, hp_moving_box b) { return hp_time_to_collision(&a, &b); }

static hp_contact contact(hp_moving_box ego, hp_moving_box other) {
    assert_at_most(hp_box_separation(&ego.box, &other.box), 0);
    return hp_describe_contact(&ego, &other, EAST);
}

TEST(time_to_collision_is_between_bodies) {
    assert_near(ttc(car(0, 0, 0, 20), car(24, 0, 0, 10)), 2, 1e-12);
    assert_near(ttc(car(0, 0, 0, 10), car(24, 1.9, HP_PI, 10)), 1, 1e-12);
    assert_near(ttc(car(0, 0, 0, 10), car(23, -23, HP_PI / 2, 10)), 2, 1e-12);
    assert_true(isinf(ttc(car(0, 0, 0, 10), car(24, 2.1, HP_PI, 10))));
    assert_true(isinf(ttc(car(0, 0, 0, 10), car(24, 0, 0, 11))));
}

TEST(time_to_collision_agrees_with_stepping) {
    int meetings = 0;
    for (int i = 0; i < 400; i++) {
        hp_moving_box a = car(0, 0, 0.3, 8);
        hp_moving_box b = car(20 + 10 * sin(i), 6 + 12 * sin(1.7 * i), 0.9 * i, i % 7);
        double predicted = ttc(a, b);
        int steps = 0;
        for (; steps < 1000 && hp_box_separation(&a.box, &b.box) > 0; steps++) {
            a.box.frame.origin = hp_moved(a.box.frame.origin, a.velocity, 0.005);
            b.box.frame.origin = hp_moved(b.box.frame.origin, b.velocity, 0.005);
        }
        assert_near(hp_min(predicted, 5), steps * 0.005, 0.005);
        meetings += steps < 1000;
    }
    assert_at_least(meetings, 40);
}

TEST(the_cause_of_a_collision_is_who_ran_into_whom) {
    hp_contact ahead = contact(car(0, 0, 0, 20), car(3.9, 0, 0, 10));
    assert_true(ahead.by_ego && ahead.side == HP_CONTACT_FRONT);
    assert_near(ahead.speed, 10, 1e-12);
    hp_contact behind = contact(car(0, 0, 0, 10), car(-3.9, 0, 0, 20));
    assert_true(!behind.by_ego && behind.side == HP_CONTACT_REAR);
    hp_contact crossing = contact(car(0, 0, 0, 10), car(0, -2.9, HP_PI / 2, 5));
    assert_true(!crossing.by_ego && crossing.side == HP_CONTACT_SIDE);
    assert_true(contact(car(0, 0, 0, -1), car(-3.99, 0, 0, 0)).by_ego);
    assert_false(contact(car(0, 0, 0, 0), car(3.9, 0, HP_PI, 10)).by_ego);
    /* A corner clipped by 1 cm is still a hit from the front. */
    assert_int_equal(contact(car(0, 0, 0, 20), car(3.8, 1.99, 0, 5)).side, HP_CONTACT_FRONT);
}

TEST(side_by_side_the_cause_is_who_left_the_lane) {
    for (int i = -1; i <= 1; i += 2) { /* either one's corner may touch */
        double gap = i > 0 ? 2.19 : 2.09;
        assert_true(contact(car(0, 0, 0.1, 20), car(i, gap - 0.02, 0, 20)).by_ego);
        assert_false(contact(car(i, gap - 0.02, 0, 20), car(0, 0, 0.1, 20)).by_ego);
    }
}

TEST(clearance_is_to_the_exact_shape) {
    hp_moving_box ego = car(0, 0, 0, 0);
    const hp_shape circle = {.center = {5, 5}, .radius = 4.5};
    const hp_body bodies[] = {
        {.id = 1, .pose = {.x = -7, .length = 4, .width = 2, .speed = 2}},
        {.id = 2, .pose = {.x = 5, .y = 5, .length = 9, .width = 9}, .exact = {&circle, 1}},
    };
    hp_surroundings seen = hp_measure_surroundings(&ego, bodies, 2);
    assert_near(seen.clearance, 0.5, 1e-12); /* although the vehicle is inside its box */
    assert_ptr_equal(seen.nearest, &bodies[1]);
    assert_near(seen.ttc, 1.5, 1e-12);
    assert_true(seen.moving);
    assert_true(isinf(hp_measure_surroundings(&ego, NULL, 0).clearance));
}

TEST(the_summary_follows_from_the_samples) {
    const hp_sample samples[] = {
        {.time = 1, .speed = 4, .accel = 1, .clearance = 3, .ttc = INFINITY},
        {.time = 1.5,
         .x = 3,
         .y = 4,
         .speed = 9,
         .accel = -2,
         .steer = 0.1,
         .lateral_accel = -4,
         .lateral_error = -0.3,
         .clearance = 2,
         .ttc = 7},
        {.time = 2,
         .x = 3,
         .y = 5,
         .speed = -1,
         .accel = -2,
         .steer = 0.1,
         .clearance = 4,
         .ttc = 8},
    };
    hp_summary summary = {0};
    hp_summarize_motion(samples, 3, &summary);
    assert_near(summary.duration, 1, 1e-12);
    assert_near(summary.distance, 6, 1e-12);
    assert_near(summary.mean_speed, 6, 1e-12);
    assert_near(summary.max_speed, 9, 0);
    assert_near(summary.max_accel, 2, 0); /* in reverse */
    assert_near(summary.max_decel, 2, 0);
    assert_near(summary.max_lateral_accel, 4, 0);
    assert_near(summary.jerk_max, 6, 1e-12);
    assert_near(summary.jerk_rms, sqrt(18), 1e-12);
    assert_near(summary.steer_rate_max, 0.2, 1e-12);
    assert_near(summary.lateral_error_max, 0.3, 0);
    assert_near(summary.lateral_error_rms, sqrt(0.03), 1e-12);
    assert_near(summary.min_clearance, 2, 0);
    assert_near(summary.min_ttc, 7, 0);
}

TEST(the_99th_percentile_is_by_nearest_rank) {
    double values[250];
    for (int i = 0; i < 250; i++) values[i] = 250 - i;
    hp_timing timing = hp_summarize_timing(values, 250);
    assert_near(timing.mean, 125.5, 1e-12);
    assert_near(timing.p99, 248, 0);
    assert_near(timing.max, 250, 0);
    assert_true(isnan(hp_summarize_timing(NULL, 0).mean));
}

TEST(each_class_of_road_user_has_its_own_clearance) {
    hp_moving_box ego = car(0, 0, 0, 0);
    const hp_body bodies[] = {
        {.type = HP_OBSTACLE_TRUCK, .pose = {.y = 2.5, .length = 4, .width = 2}},
        {.type = HP_OBSTACLE_PEDESTRIAN, .pose = {.x = 6, .length = 1, .width = 1}},
        {.type = HP_OBSTACLE_PEDESTRIAN, .pose = {.x = -4, .length = 1, .width = 1}},
        {.type = HP_OBSTACLE_BICYCLE, .pose = {.y = -4, .length = 2, .width = 1}},
    };
    hp_surroundings seen = hp_measure_surroundings(&ego, bodies, HP_COUNT(bodies));
    assert_near(seen.clearance_to[HP_BODY_VEHICLE], 0.5, 1e-12);
    assert_near(seen.clearance_to[HP_BODY_PEDESTRIAN], 1.5, 1e-12);
    assert_near(seen.clearance_to[HP_BODY_CYCLIST], 2.5, 1e-12);
    assert_true(isinf(seen.clearance_to[HP_BODY_FIXED]));
}

/* Braking that builds up at `jerk` to `decel`, with a ripple between control steps. */
static hp_summary braking(double jerk, double decel, double ripple) {
    hp_sample samples[100];
    for (int i = 0; i < HP_COUNT(samples); i++)
        samples[i] = (hp_sample){.time = 0.02 * i,
                                 .speed = 20,
                                 .accel = ripple * (i % 5) - hp_min(jerk * 0.02 * i, decel)};
    hp_summary summary = {0};
    hp_summarize_motion(samples, HP_COUNT(samples), &summary);
    return summary;
}

TEST(comfort_takes_the_jerk_over_a_window) {
    assert_at_least(braking(3, 3, 0.1).jerk_max, 20);
    assert_near(braking(3, 3, 0.1).jerk_sustained, 3, 1e-9);
    assert_true(braking(3, 3, 0.1).comfortable);
    assert_near(braking(100, 1.5, 0).jerk_sustained, 5, 1e-9);
    assert_false(braking(100, 1.5, 0).comfortable);
    assert_false(braking(3, 4.1, 0).comfortable);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(time_to_collision_is_between_bodies),
        cmocka_unit_test(time_to_collision_agrees_with_stepping),
        cmocka_unit_test(the_cause_of_a_collision_is_who_ran_into_whom),
        cmocka_unit_test(side_by_side_the_cause_is_who_left_the_lane),
        cmocka_unit_test(clearance_is_to_the_exact_shape),
        cmocka_unit_test(the_summary_follows_from_the_samples),
        cmocka_unit_test(the_99th_percentile_is_by_nearest_rank),
        cmocka_unit_test(each_class_of_road_user_has_its_own_clearance),
        cmocka_unit_test(comfort_takes_the_jerk_over_a_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
