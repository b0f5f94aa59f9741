#include <stdio.h>

#include "support/drive.h"
#include "support/files.h"

/* The vehicle waits at the far end of a long arm, so that it is in nobody's way. */
static hp_run *watch(const char *arms, const char *traffic, int seconds, uint64_t seed) {
    char text[1000];
    snprintf(text, sizeof text,
             "format_version: 1\nseed: %d\nsettings: {sim: {stall_time: 500}}\n"
             "crossroads: {speed_limit: 12, %s}\nego: {lanelet: west_in_1, s: 3}\n"
             "goal: {lanelet: west_in_1, s: 4, time: [%d, 999]}\n%s\n",
             (int)seed, arms, seconds, traffic);
    put_file("a.yaml", text);
    return drive_file("a.yaml", NULL);
}

#define ARMS(south) "arms: {west: {length: 300}, east: {}, north: {}, south: {" south "}}"
#define NORTHWARDS                                                                                 \
    "{lanelet: south_in_1, s: -50, speed: 12, to: {lanelet: north_out_1}, driver: {}}"

static const double line_y = -10.5; /* of the south arm: a lane and the kerb's radius */

static double front_y(const hp_traffic_sample *car) { return car->y + car->length / 2; }

static double slowest(const hp_run *run, int id) {
    double speed = INFINITY;
    for (int i = 0; i < run->traffic_count; i++)
        if (run->traffic[i].id == id) speed = fmin(speed, run->traffic[i].speed);
    return speed;
}

TEST(a_driver_waits_at_a_red_light_until_it_is_green) {
    hp_run *run =
        watch(ARMS("light: {phases: [red: 15, green: 30]}"), "traffic: [" NORTHWARDS "]", 22, 1);
    assert_between(front_y(traffic_at(run, 1, 14.9)), line_y - 2, line_y);
    assert_at_least(traffic_at(run, 1, 21)->y, 0);
    dispose(run);
}

TEST(a_driver_stops_at_a_stop_sign_but_not_for_an_empty_main_road) {
    hp_run *run = watch(ARMS("priority: stop"), "traffic: [" NORTHWARDS "]", 18, 1);
    assert_at_most(slowest(run, 1), 0.3);
    assert_at_least(traffic_at(run, 1, 17)->y, 0);
    dispose(run);
    run = watch(ARMS("priority: give_way"), "traffic: [" NORTHWARDS "]", 8, 1);
    assert_at_least(slowest(run, 1), 11);
    dispose(run);
}

TEST(a_driver_gives_way_though_it_would_have_arrived_first) {
    hp_run *run = watch(ARMS("priority: give_way"),
                        "traffic: [" NORTHWARDS ", {lanelet: west_in_1, s: -60, speed: 12, "
                        "to: {lanelet: east_out_1}, driver: {}}]",
                        15, 1);
    assert_at_least(slowest(run, 2), 11);
    assert_at_most(front_y(traffic_at(run, 1, 5.8)), line_y);
    assert_at_least(traffic_at(run, 1, 14)->y, 0);
    dispose(run);
}

static hp_box box_of(const hp_traffic_sample *car) {
    return hp_box_at(car->x, car->y, car->yaw, car->length, car->width);
}

TEST(random_traffic_clears_a_junction_without_touching) {
    const char *const junctions[] = {"priority: right_before_left, " ARMS(""),
                                     "priority: all_way_stop, " ARMS("")};
    for (int trial = 0; trial < 4; trial++) {
        hp_run *run = watch(junctions[trial % 2], "random_traffic: {count: 16}", 130, trial + 1);
        assert_non_null(traffic_at(run, 16, 0));
        const hp_traffic_sample *end = run->traffic + run->traffic_count;
        for (const hp_traffic_sample *a = run->traffic; a < end; a++)
            for (const hp_traffic_sample *b = a + 1; b < end && b->time == a->time; b++) {
                hp_box first = box_of(a), second = box_of(b);
                assert_at_least(hp_box_separation(&first, &second), 0);
            }
        assert_at_most(end[-1].time, 125); /* all have left */
        assert_at_least(run->samples[run->sample_count - 1].time, 129);
        dispose(run);
    }
}

int main(void) {
    enter_scratch("sim_network_traffic");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_driver_waits_at_a_red_light_until_it_is_green),
        cmocka_unit_test(a_driver_stops_at_a_stop_sign_but_not_for_an_empty_main_road),
        cmocka_unit_test(a_driver_gives_way_though_it_would_have_arrived_first),
        cmocka_unit_test(random_traffic_clears_a_junction_without_touching),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
