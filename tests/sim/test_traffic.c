#include "sim/sensor.h"
#include "support/drive.h"
#include "support/files.h"

#define ROAD                                                                                       \
    "format_version: 1\nplanner: reference\ntracker: ideal\n"                                      \
    "road: {lanes: 2, oncoming_lanes: 1, segments: [straight: 2000]}\n"

static hp_run *drive_text(const char *text, uint64_t seed) {
    put_file("a.yaml", text);
    return drive_file("a.yaml", &(hp_run_options){.has_seed = true, .seed = seed});
}

TEST(a_script_runs_in_order) {
    hp_run *run = drive_text(ROAD "ego: {speed: 1, cruise_speed: 1}\nduration: 12\ntraffic:\n"
                                  "- {s: 100, speed: 10, script: [{at: 1, accel: 2, to_speed: 14},"
                                  " {after: 3, lane: 2, over: 2}, {at: 7, accel: -7}]}\n"
                                  "- {s: 500, lane: 3, speed: 10}\n",
                             0);
    assert_near(traffic_at(run, 1, 3)->x, 134, 1e-6);
    assert_near(traffic_at(run, 1, 4)->y, -3.5, 1e-9);
    assert_near(traffic_at(run, 1, 5)->y, -1.75, 1e-6);
    assert_near(traffic_at(run, 1, 6.5)->y, 0, 1e-9);
    assert_near(traffic_at(run, 1, 12)->x, 204, 1e-3);
    assert_near(traffic_at(run, 2, 10)->x, 400, 1e-6);
    assert_near(fabs(traffic_at(run, 2, 10)->yaw), HP_PI, 1e-9);
    dispose(run);
}

TEST(a_driver_settles_behind_the_vehicle_at_the_models_gap) {
    hp_run *run = drive_text(ROAD "ego: {s: 100, speed: 10, cruise_speed: 10}\nduration: 60\n"
                                  "traffic: [{s: 10, speed: 20, driver: {}}]\n",
                             0);
    double gap =
        sample_at(run, 60)->x - traffic_at(run, 1, 60)->x - (4.5 + run->config.vehicle.length) / 2;
    assert_near(gap, (2 + 10 * 1.5) / sqrt(1 - 1.0 / 16), 0.02);
    dispose(run);
}

TEST(a_driver_overtakes_but_never_in_the_oncoming_lane) {
    hp_run *run = drive_text(ROAD "ego: {s: 100, lane: 2, speed: 10, cruise_speed: 10}\n"
                                  "duration: 30\ntraffic: [{s: 10, lane: 2, speed: 20, "
                                  "driver: {changes_lanes: true}}]\n",
                             0);
    assert_near(traffic_at(run, 1, 30)->y, -3.5, 1e-9);
    assert_at_least(traffic_at(run, 1, 30)->x, sample_at(run, 30)->x);
    dispose(run);
}

TEST(triggers_see_the_vehicle) {
    hp_run *run = drive_text(
        "format_version: 1\nplanner: lattice\nroad: {lanes: 3, segments: [straight: 400]}\n"
        "ego: {s: 10, speed: 10, cruise_speed: 10}\nduration: 12\ntraffic:\n"
        "- {s: 100, width: 3, appears: {ego_within: 50}}\n"
        "- {s: 10, lane: 3, script: [{when: ego_changes_lane, accel: 1, for: 1}]}\n"
        "- {s: 200, lane: 3, script: [{when: ego_changes_lane, accel: 1},"
        " {when: ego_keeps_lane, resume: true}]}\n",
        0);
    assert_null(traffic_at(run, 1, 3.9));
    assert_non_null(traffic_at(run, 1, 4.1));
    assert_near(traffic_at(run, 2, 4)->speed, 0, 0);
    assert_near(traffic_at(run, 2, 12)->speed, 1, 1e-9);
    assert_between(traffic_at(run, 3, 12)->speed, 0.5, 3);
    dispose(run);
}

static hp_box box_of(const hp_traffic_sample *at) {
    return hp_box_at(at->x, at->y, at->yaw, at->length, at->width);
}

TEST(random_traffic_follows_the_seed_and_never_collides_on_a_ring) {
    const char *ring = "format_version: 1\nplanner: reference\ntracker: ideal\n"
                       "road: {lanes: 3, segments: [{turn: 360, radius: 200}]}\n"
                       "ego: {speed: 5, cruise_speed: 5}\nduration: 40\n"
                       "settings: {guard.enabled: false}\nrandom_traffic: {count: 40}\n";
    hp_run *runs[] = {drive_text(ring, 1), drive_text(ring, 1), drive_text(ring, 2)};
    const hp_run *run = runs[0];
    assert_int_equal(run->summary.outcome, HP_OUTCOME_GOAL);
    assert_near(traffic_at(run, 40, 40)->x, traffic_at(runs[1], 40, 40)->x, 0);
    assert_at_least(fabs(traffic_at(run, 40, 0)->x - traffic_at(runs[2], 40, 0)->x), 0.1);
    for (int i = 0; i < run->traffic_count; i++) {
        hp_box box = box_of(&run->traffic[i]);
        for (int j = i + 1; j < run->traffic_count && run->traffic[j].id > run->traffic[i].id;
             j++) {
            hp_box other = box_of(&run->traffic[j]);
            assert_at_least(hp_box_separation(&box, &other), 0.1);
        }
    }
    for (int i = 0; i < HP_COUNT(runs); i++) dispose(runs[i]);
}

TEST(the_sensor_has_its_range_and_its_noise) {
    hp_sensor_settings settings = {
        .range = 10, .position_noise = 0.3, .drift = 0.4, .drift_time = 1};
    hp_sensor sensor = hp_sensor_make(&settings, 1, 0);
    hp_obstacle seen[] = {{.id = 1, .pose = {.x = 12.1, .length = 4, .width = 2}},
                          {.id = 2, .pose = {.x = 11.9, .length = 4, .width = 2}}};
    assert_int_equal(hp_sense_obstacles(&sensor, &(hp_state){0}, seen, 2), 1);
    assert_int_equal(seen[0].id, 2);
    double squares = 0;
    for (int i = 0; i < 20000; i++)
        squares += hp_square(hp_sense_state(&sensor, &(hp_state){.time = i * 0.5}).y);
    assert_near(sqrt(squares / 20000), 0.5, 0.02);
}

TEST(a_vehicle_hides_only_what_is_wholly_behind_it) {
    hp_sensor_settings settings = {.occlusion = true};
    hp_sensor sensor = hp_sensor_make(&settings, 1, 0);
    hp_obstacle seen[] = {
        {.id = 1, .pose = {.x = 30, .length = 4, .width = 2}},
        {.id = 2, .type = HP_OBSTACLE_TRUCK, .pose = {.x = 15, .length = 10, .width = 2}},
        {.id = 3, .pose = {.x = 30, .y = 2.5, .length = 4, .width = 2}},
        {.id = 4, .type = HP_OBSTACLE_PEDESTRIAN, .pose = {.x = -3, .length = 1, .width = 1}},
        {.id = 5, .pose = {.x = -30, .length = 4, .width = 2}}};
    assert_int_equal(hp_sense_obstacles(&sensor, &(hp_state){0}, seen, HP_COUNT(seen)), 4);
    for (int i = 0; i < 4; i++) assert_int_equal(seen[i].id, i + 2);
}

int main(void) {
    enter_scratch("sim_traffic");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_script_runs_in_order),
        cmocka_unit_test(a_driver_settles_behind_the_vehicle_at_the_models_gap),
        cmocka_unit_test(a_driver_overtakes_but_never_in_the_oncoming_lane),
        cmocka_unit_test(triggers_see_the_vehicle),
        cmocka_unit_test(random_traffic_follows_the_seed_and_never_collides_on_a_ring),
        cmocka_unit_test(the_sensor_has_its_range_and_its_noise),
        cmocka_unit_test(a_vehicle_hides_only_what_is_wholly_behind_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
