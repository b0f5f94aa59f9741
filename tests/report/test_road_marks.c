#include <string.h>

#include "report/road_marks.h"
#include "support/check.h"

enum { WEST, THROUGH, EAST, SOUTH, ACROSS, NORTH, CROSSING, LANELETS };

typedef struct tally {
    const char *style;
    int count;
} tally;

static void count_style(void *user, const char *style, const hp_point *points, int count) {
    tally *self = user;
    (void)points;
    self->count += count > 1 && strcmp(style, self->style) == 0;
}

static int outlines(const hp_map *map, const char *style) {
    tally found = {style, 0};
    assert_true(hp_trace_road(map, count_style, &found));
    return found.count;
}

/* Two one-way streets, with solid lines on every bound. The one from the south must stop. */
static hp_map *crossroads(void) {
    static const hp_segment centers[LANELETS] = {
        {{-50, 0}, {-5, 0}}, {{-5, 0}, {5, 0}}, {{5, 0}, {50, 0}},  {{0, -50}, {0, -5}},
        {{0, -5}, {0, 5}},   {{0, 5}, {0, 50}}, {{20, -2}, {20, 2}}};
    hp_point bounds[LANELETS][2][2];
    hp_lanelet lanelets[LANELETS];
    hp_lanelet_rules rules[LANELETS];
    int next[LANELETS];
    for (int i = 0; i < LANELETS; i++) {
        hp_point left = hp_left_of(hp_unit(hp_sub(centers[i].to, centers[i].from)));
        for (int side = 0; side < 2; side++) {
            bounds[i][side][0] = hp_moved(centers[i].from, left, side ? -2 : 2);
            bounds[i][side][1] = hp_moved(centers[i].to, left, side ? -2 : 2);
        }
        next[i] = i + 1;
        rules[i] =
            (hp_lanelet_rules){.left_marking = HP_MARKING_SOLID, .right_marking = HP_MARKING_SOLID};
        lanelets[i] = (hp_lanelet){.id = i,
                                   .left = bounds[i][0],
                                   .right = bounds[i][1],
                                   .point_count = 2,
                                   .successors = &next[i],
                                   .successor_count = i != EAST && i < NORTH,
                                   .rules = &rules[i]};
    }
    rules[SOUTH].priority = HP_PRIORITY_STOP;
    rules[CROSSING].kind = HP_LANE_CROSSING;
    lanelets[WEST].speed_limit = 10;
    hp_map *map = NULL;
    hp_error error;
    assert_ok(
        hp_map_create(&(hp_map_def){.lanelets = lanelets, .lanelet_count = LANELETS}, &map, &error),
        &error);
    return map;
}

TEST(lines_and_arrows_stop_at_a_junction) {
    hp_map *map = crossroads();
    assert_int_equal(outlines(map, "solid line"), 8);
    assert_int_equal(outlines(map, "arrow"), 4);
    assert_int_equal(outlines(map, "stop"), 1);
    assert_int_equal(outlines(map, "zebra"), 4);
    hp_map_destroy(map);
}

TEST(signs_stand_beside_the_lane_that_they_bind) {
    hp_map *map = crossroads();
    hp_sign signs[2];
    assert_int_equal(hp_signs_of(map, SOUTH, signs), 1);
    assert_string_equal(signs[0].kind, "stop");
    assert_between(signs[0].position.x, 2, 4);
    assert_between(signs[0].position.y, -8, -5);
    assert_int_equal(hp_signs_of(map, WEST, signs), 1);
    assert_near(signs[0].speed, 10, 0);
    assert_int_equal(hp_signs_of(map, THROUGH, signs), 0);
    hp_map_destroy(map);
}

TEST(neighbours_share_one_line) {
    const hp_point line[] = {{0, 0}, {100, 0}};
    hp_map_def def = {.road = {.points = line,
                               .point_count = 2,
                               .left_width = 5.25,
                               .right_width = 5.25,
                               .lane_count = 3}};
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&def, &map, &error), &error);
    assert_int_equal(outlines(map, "dashed line"), 2);
    hp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_and_arrows_stop_at_a_junction),
        cmocka_unit_test(signs_stand_beside_the_lane_that_they_bind),
        cmocka_unit_test(neighbours_share_one_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
