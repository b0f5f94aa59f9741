/* New maps, missions, speeds and settings, given to a pilot that is driving on a road. */
#include <string.h>

#include "support/rig.h"

static const hp_state cruising = {.x = 10, .y = -1.75, .speed = 12};
static const char *const planners[] = {"reference", "auto",        "lattice",
                                       "highway",   "lane-change", "field"};

/* An overtake, with lane lines that reach 150 m and are replaced every cycle, or on a fixed map. */
static double overtaking_jerk(const char *planner, bool replaced) {
    hp_map *map = straight_road(-20, replaced ? 160 : 800);
    hp_error error;
    rig self;
    rig_start(&self, (hp_pilot_def){.map = map,
                                    .planner = planner,
                                    .mission = {.start = cruising, .cruise_speed = 12}});
    self.obstacles[0] =
        (hp_obstacle){.type = HP_OBSTACLE_CAR, .pose = {0, 60, -1.75, 0, 4, 4.5, 1.8}};
    if (strcmp(planner, "lattice") == 0)
        self.obstacles[0].pose.speed = 0; /* it follows what moves */
    self.obstacle_count = 1;
    size_t memory = 0;
    double lateral_squares = 0;
    for (int i = 0; i < 750; i++) {
        if (replaced && i % 5 == 0) {
            hp_map *next = straight_road(self.state.x - 20, self.state.x + 150 + i % 7);
            assert_ok(hp_pilot_set_map(self.pilot, next, &error), &error);
            hp_map_destroy(map);
            map = next;
        }
        if (i == 0) memory = hp_pilot_memory(self.pilot);
        double before = self.state.speed * self.state.yaw_rate;
        rig_step(&self);
        lateral_squares +=
            hp_square((self.state.speed * self.state.yaw_rate - before) / RIG_PERIOD);
    }
    assert_int_equal(hp_pilot_memory(self.pilot), memory);
    assert_int_equal(self.status->fallback_cycles, 0);
    assert_at_least(self.state.x, self.obstacles[0].pose.x + 10);
    double jerk = sqrt((self.jerk_squares + lateral_squares) / self.steps);
    rig_stop(&self);
    hp_map_destroy(map);
    return jerk;
}

TEST(lane_lines_that_are_replaced_every_cycle_add_little_jerk_and_no_memory) {
    for (int i = 1; i < HP_COUNT(planners); i++) {
        double fixed = overtaking_jerk(planners[i], false);
        double replaced = overtaking_jerk(planners[i], true);
        print_message("%-12s RMS jerk %.3f on a fixed map, %.3f on lane lines\n", planners[i],
                      fixed, replaced);
        assert_at_most(replaced, 1.2 * fixed);
    }
}

TEST(every_planner_takes_a_new_speed_and_stops_for_zero) {
    hp_map *map = straight_road(0, 900);
    hp_error error;
    for (int i = 0; i < HP_COUNT(planners); i++) {
        rig self;
        rig_start(&self, (hp_pilot_def){
                             .map = map, .planner = planners[i], .mission = {.start = cruising}});
        const double speeds[] = {6, 0, 9};
        for (int k = 0; k < HP_COUNT(speeds); k++) {
            assert_ok(hp_pilot_set_speed(self.pilot, speeds[k], &error), &error);
            rig_drive(&self, 12);
            assert_near(self.state.speed, speeds[k], speeds[k] > 0 ? 0.55 : 0.01);
        }
        assert_int_equal(self.status->fallback_cycles, 0);
        assert_at_most(self.most_decel, 3);
        rig_stop(&self);
    }
    hp_map_destroy(map);
}

TEST(a_refused_change_leaves_the_pilot_as_it_was) {
    hp_map *map = straight_road(0, 400);
    hp_map *elsewhere = straight_road(5000, 5400);
    hp_error error;
    rig rigs[2];
    for (int i = 0; i < 2; i++) {
        rig_start(
            &rigs[i],
            (hp_pilot_def){.map = map, .planner = "lane-change", .mission = {.start = cruising}});
        rig_drive(&rigs[i], 3);
    }
    hp_pilot *pilot = rigs[1].pilot;
    hp_goal behind = {.shapes = &(hp_shape){.center = {5, -1.75}, .radius = 2}, .shape_count = 1};
    assert_int_equal(
        hp_pilot_set_mission(pilot, &(hp_mission){.goals = &behind, .goal_count = 1}, &error),
        HP_ERROR_NO_ROUTE);
    assert_int_equal(hp_pilot_set_mission(pilot, &(hp_mission){.via_count = 2}, &error),
                     HP_ERROR_ARGUMENT);
    assert_int_equal(hp_pilot_set_map(pilot, elsewhere, &error), HP_ERROR_INVALID_START);
    assert_int_equal(hp_pilot_set_speed(pilot, NAN, &error), HP_ERROR_ARGUMENT);
    assert_int_equal(hp_pilot_set_light(pilot, 0, HP_LIGHT_RED, &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "no light 0");
    hp_settings settings = *hp_pilot_get_settings(pilot);
    settings.drive.accel = 3;
    settings.pilot.max_obstacles++;
    assert_int_equal(hp_pilot_set_settings(pilot, &settings, &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "pilot.max_obstacles");
    settings.pilot.max_obstacles--;
    settings.lane_change.min_time = settings.lane_change.max_time + 0.5;
    assert_int_equal(hp_pilot_set_settings(pilot, &settings, &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "lane_change.min_time");
    for (int i = 0; i < 2; i++) rig_drive(&rigs[i], 5);
    assert_memory_equal(&rigs[0].state, &rigs[1].state, sizeof(hp_state));
    assert_memory_equal(hp_pilot_get_settings(rigs[0].pilot), hp_pilot_get_settings(pilot),
                        sizeof settings);
    for (int i = 0; i < 2; i++) rig_stop(&rigs[i]);
    hp_map_destroy(map);
    hp_map_destroy(elsewhere);
}

/* So a setting that is added later cannot size memory without being refused. */
TEST(a_setting_that_may_change_does_not_size_the_memory) {
    hp_map *map = straight_road(0, 60);
    for (int p = 0; hp_planner_name(p); p++) {
        hp_pilot_def def = {
            .map = map, .planner = hp_planner_name(p), .mission = {.start = cruising}};
        hp_pilot *pilot = NULL;
        hp_pilot *other = NULL;
        hp_error error;
        assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
        size_t memory = hp_pilot_memory(pilot);
        hp_setting row;
        for (int i = 0; hp_setting_at(i, &row); i++) {
            hp_settings settings = *hp_pilot_get_settings(pilot);
            double value = row.type == HP_SETTING_REAL ? 1.2 * row.value : row.value + 1;
            if (hp_settings_set(&settings, &row, value, NULL) == HP_OK)
                hp_pilot_set_settings(pilot, &settings, NULL);
        }
        def.settings = hp_pilot_get_settings(pilot);
        assert_near(def.settings->drive.accel, 1.8, 1e-9);
        assert_ok(hp_pilot_create(&def, &other, &error), &error);
        assert_int_equal(hp_pilot_memory(other), memory);
        hp_pilot_destroy(other);
        hp_pilot_destroy(pilot);
    }
    hp_map_destroy(map);
}

TEST(a_goal_beyond_the_lane_lines_is_reached_once_they_show_it) {
    hp_map *map = straight_road(0, 400);
    hp_goal goal = {.lanelets = (int[]){1}, .lanelet_count = 1};
    hp_goal far = {.shapes = &(hp_shape){.center = {300, 1.75}, .radius = 1}, .shape_count = 1};
    hp_error error;
    rig self;
    rig_start(&self,
              (hp_pilot_def){.map = map,
                             .planner = "lattice",
                             .mission = {.start = cruising, .goals = &goal, .goal_count = 1}});
    for (int i = 0; !rig_drive_to(&self, &far, 0.1); i++) {
        assert_at_most(i, 400);
        if (i == 50) {
            assert_near(self.state.y, 1.75, 0.9);
            hp_map *whole = straight_road(0, 400);
            assert_ok(hp_pilot_set_map(self.pilot, whole, &error), &error);
            assert_ok(hp_pilot_set_mission(self.pilot,
                                           &(hp_mission){.goals = &far, .goal_count = 1}, &error),
                      &error);
            hp_map_destroy(map);
            map = whole;
        }
        hp_map *next = straight_road(self.state.x - 20, self.state.x + 100);
        assert_ok(hp_pilot_set_map(self.pilot, next, &error), &error);
        hp_map_destroy(map);
        map = next;
    }
    rig_stop(&self);
    hp_map_destroy(map);
}

TEST(a_path_that_ends_beside_the_vehicle_is_met_by_ordinary_braking) {
    for (int i = 0; i < HP_COUNT(planners); i++) {
        hp_point path[] = {{0, -1.75}, {400, -1.75}};
        hp_mission mission = {.start = cruising, .path = path, .path_count = 2};
        hp_error error;
        rig self;
        rig_start(&self, (hp_pilot_def){.planner = planners[i], .mission = mission});
        rig_drive(&self, 1);
        path[1].x = self.state.x - 1;
        assert_ok(hp_pilot_set_mission(self.pilot, &mission, &error), &error);
        rig_drive(&self, 14);
        assert_near(self.state.speed, 0, 0.05);
        /* The lattice's profiles brake late for the end of any path. */
        assert_at_most(self.most_decel, strcmp(planners[i], "lattice") == 0 ? 5 : 3);
        rig_stop(&self);
    }
}

TEST(a_goal_that_is_too_near_to_stop_at_is_met_by_ordinary_braking) {
    hp_map *map = straight_road(0, 3000);
    const hp_point offsets[] = {{3, 0}, {15, 0}, {3, 3.5}, {45, 0}};
    for (int k = 0; k < HP_COUNT(offsets); k++) {
        hp_error error;
        rig self;
        rig_start(&self, (hp_pilot_def){.map = map, .mission = {.start = cruising}});
        rig_drive(&self, 1);
        hp_shape place = {.center = hp_add((hp_point){self.state.x, cruising.y}, offsets[k]),
                          .radius = 2};
        hp_goal goal = {.shapes = &place, .shape_count = 1, .speed = {true, 0, 0.1}};
        assert_ok(hp_pilot_set_mission(self.pilot, &(hp_mission){.goals = &goal, .goal_count = 1},
                                       &error),
                  &error);
        bool is_too_near = offsets[k].x < 40;
        assert_int_equal(rig_drive_to(&self, &goal, 13), !is_too_near);
        assert_near(self.state.speed, 0, 0.1);
        assert_at_most(self.most_decel, 3);
        if (is_too_near) assert_contains(self.status->reason, "too near to slow down for");
        rig_stop(&self);
    }
    hp_map_destroy(map);
}

TEST(a_goal_that_is_passed_beside_is_met_by_ordinary_braking) {
    hp_map *map = straight_road(0, 3000);
    for (int beside = 0; beside < 2; beside++) {
        hp_error error;
        rig self;
        rig_start(&self, (hp_pilot_def){.map = map, .mission = {.start = cruising}});
        rig_drive(&self, 1);
        hp_shape place = {.center = {self.state.x + 1, cruising.y + 3.5 * beside}, .radius = 1.5};
        hp_goal goal = {.shapes = &place, .shape_count = 1};
        assert_ok(hp_pilot_set_mission(self.pilot, &(hp_mission){.goals = &goal, .goal_count = 1},
                                       &error),
                  &error);
        rig_drive(&self, 13);
        assert_near(self.state.speed, beside ? 0 : cruising.speed, 0.2);
        assert_at_most(self.most_decel, 3);
        if (beside) assert_contains(self.status->reason, "passed beside the goal");
        rig_stop(&self);
    }
    hp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lane_lines_that_are_replaced_every_cycle_add_little_jerk_and_no_memory),
        cmocka_unit_test(every_planner_takes_a_new_speed_and_stops_for_zero),
        cmocka_unit_test(a_refused_change_leaves_the_pilot_as_it_was),
        cmocka_unit_test(a_setting_that_may_change_does_not_size_the_memory),
        cmocka_unit_test(a_goal_beyond_the_lane_lines_is_reached_once_they_show_it),
        cmocka_unit_test(a_goal_that_is_too_near_to_stop_at_is_met_by_ordinary_braking),
        cmocka_unit_test(a_goal_that_is_passed_beside_is_met_by_ordinary_braking),
        cmocka_unit_test(a_path_that_ends_beside_the_vehicle_is_met_by_ordinary_braking)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
