#include "sim/lane_monitor.h"
#include "support/check.h"

enum { PIECES = 50, WIDTH = 4 };

/* Two lanes, each cut into 2 m lanelets. With `fork`, the left one starts on top of the right one,
 * as a second successor of its first lanelet, and peels away. */
static hp_map *two_lanes(bool fork) {
    static hp_point bounds[2 * PIECES][4];
    static int successors[2 * PIECES][2];
    static hp_lanelet lanelets[2 * PIECES];
    for (int i = 0; i < 2 * PIECES; i++) {
        int lane = i / PIECES;
        int piece = i % PIECES;
        for (int end = 0; end < 2; end++) {
            double x = 2.0 * (piece + end);
            double y = lane * WIDTH * (fork ? hp_clamp((x - 2) / 40, 0, 1) : 1);
            bounds[i][end] = (hp_point){x, y + WIDTH / 2.0};
            bounds[i][2 + end] = (hp_point){x, y - WIDTH / 2.0};
        }
        successors[i][0] = i + 1;
        successors[i][1] = PIECES + 1;
        lanelets[i] = (hp_lanelet){.id = i,
                                   .left = bounds[i],
                                   .right = bounds[i] + 2,
                                   .point_count = 2,
                                   .successors = successors[i],
                                   .successor_count = piece + 1 < PIECES};
        if (lane == 0) lanelets[i].left_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, i + PIECES};
    }
    lanelets[0].successor_count += fork;
    lanelets[0].speed_limit = 13;
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.lanelets = lanelets, .lanelet_count = 2 * PIECES}, &map,
                            &error),
              &error);
    return map;
}

static void assert_crossings(bool fork, double (*offset)(double), int left, int right) {
    hp_map *map = two_lanes(fork);
    hp_lane_monitor monitor = {0};
    for (int step = 1; step < 160; step++) {
        hp_frame center = hp_frame_at(0.6 * step, offset(0.6 * step), 0);
        hp_lane_crossing crossing = hp_lane_monitor_step(&monitor, map, &center, 0.4);
        if (crossing.happened) --*(crossing.to_left ? &left : &right);
    }
    hp_map_destroy(map);
    assert_int_equal(left, 0);
    assert_int_equal(right, 0);
    assert_near(monitor.speed_limit, 13, 0);
}

static double out_and_back(double x) { return WIDTH * sin(HP_PI * x / 100); }
static double on_the_line(double x) { return hp_min(x / 5, 2 + 0.3 * sin(x)); }
static double peeling_off(double x) { return WIDTH * hp_clamp((x - 2) / 40, 0, 1); }

TEST(an_overtake_is_two_changes) { assert_crossings(false, out_and_back, 1, 1); }
TEST(riding_the_line_is_none) { assert_crossings(false, on_the_line, 0, 0); }
TEST(taking_a_fork_is_none) { assert_crossings(true, peeling_off, 0, 0); }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overtake_is_two_changes),
        cmocka_unit_test(riding_the_line_is_none),
        cmocka_unit_test(taking_a_fork_is_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
