/* The caller gives an obstacle several futures. */
#include "support/rig.h"

/* A slow car in the right lane may always be about to pull out. Gives how far ahead of it the
 * vehicle is after 20 s. */
static double lead_over_slow_car(double probability, double its_speed) {
    hp_map *map = straight_road(0, 900);
    rig self;
    rig_start(&self, (hp_pilot_def){.map = map,
                                    .mission = {.start = {.x = 10, .y = 1.75, .speed = 20},
                                                .cruise_speed = 20}});
    hp_obstacle *car = &self.obstacles[self.obstacle_count++];
    hp_obstacle_pose stays, pulls_out;
    hp_hypothesis futures[] = {{.probability = 1 - probability, .poses = &stays, .pose_count = 1},
                               {.probability = probability, .poses = &pulls_out, .pose_count = 1}};
    *car = (hp_obstacle){.type = HP_OBSTACLE_CAR,
                         .pose = {0, 80, -1.75, 0, its_speed, 4.5, 1.8},
                         .hypotheses = futures,
                         .hypothesis_count = 2};
    while (self.state.time < 20) {
        stays = car->pose;
        stays.time += 2;
        stays.x += 2 * its_speed;
        pulls_out = stays;
        pulls_out.y = 1.75;
        rig_step(&self);
    }
    double lead = self.state.x - car->pose.x;
    assert_int_equal(self.status->fallback_cycles, 0);
    rig_stop(&self);
    hp_map_destroy(map);
    return lead;
}

TEST(it_passes_a_car_that_is_unlikely_to_pull_out_and_not_one_that_is_likely_to) {
    for (int speed = 6; speed <= 14; speed += 4) {
        assert_at_least(lead_over_slow_car(0.02, speed), 20);
        assert_at_least(lead_over_slow_car(0.1, speed), 20);
        assert_at_most(lead_over_slow_car(0.4, speed), -5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(
        it_passes_a_car_that_is_unlikely_to_pull_out_and_not_one_that_is_likely_to)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
