#include "motion/trajectory.h"
#include "support/drive.h"

static double widest_swerve(const hp_run *run, double from, double to) {
    double widest = 0;
    for (int i = 0; i < run->sample_count; i++)
        if (run->samples[i].progress > from && run->samples[i].progress < to)
            widest = hp_max(widest, fabs(run->samples[i].line_offset));
    return widest;
}

static hp_run *drive_by_the_field(const char *path) {
    hp_run *run = drive_cleanly(path, NULL);
    assert_true(isnan(event_time(run, "reroute")) && isnan(event_time(run, "reroute by hybrid")));
    assert_at_least(run->summary.min_clearance, 0.7);
    return run;
}

TEST(in_the_alley_the_field_passes_both_obstacles_and_returns_to_the_route) {
    hp_run *run = drive_by_the_field(EXAMPLE("freespace/alley.yaml"));
    assert_between(run->summary.distance, 530, 545); /* round the right is over 600 m */
    assert_between(widest_swerve(run, 100, 180), 2.5, 5);
    assert_at_most(widest_swerve(run, 200, 350), 0.2);
    assert_between(widest_swerve(run, 370, 440), 2, 5);
    assert_at_most(widest_swerve(run, 460, 600), 0.2);
    dispose(run);
}

TEST(among_scattered_obstacles_it_does_the_same) {
    hp_run *run = drive_by_the_field(EXAMPLE("freespace/scattered.yaml"));
    assert_between(widest_swerve(run, 110, 190), 2.5, 5);
    assert_between(widest_swerve(run, 350, 420), 2.5, 5);
    assert_at_least(run->summary.mean_speed, 4.7);
    dispose(run);
}

TEST(on_the_campus_it_passes_the_via_and_both_vehicles) {
    hp_run *run = drive_by_the_field(EXAMPLE("freespace/campus.yaml"));
    double nearest = INFINITY;
    for (int i = 0; i < run->sample_count; i++)
        nearest = hp_min(nearest, hypot(run->samples[i].x - 404, run->samples[i].y - 215));
    assert_at_most(nearest, 1);
    assert_between(widest_swerve(run, 220, 330), 2, 5);
    assert_between(widest_swerve(run, 600, 700), 2, 5);
    assert_at_least(run->summary.mean_speed, 6.5);
    dispose(run);
}

TEST(every_tracker_backs_into_the_bay) {
    for (int i = 0; hp_tracker_name(i); i++) {
        hp_run *run =
            drive_cleanly(EXAMPLE("freespace/reverse-park.yaml"),
                          &(hp_run_options){.tracker = hp_tracker_name(i), .plant = "dynamic"});
        assert_at_most(sample_at(run, run->summary.duration - 1)->speed, -0.1);
        assert_at_least(run->summary.min_clearance, 0.15);
        dispose(run);
    }
}

TEST(the_lattice_drives_the_same_route_on_a_grid) {
    dispose(drive_cleanly(EXAMPLE("freespace/scattered.yaml"),
                          &(hp_run_options){.planner = "lattice"}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_the_alley_the_field_passes_both_obstacles_and_returns_to_the_route),
        cmocka_unit_test(among_scattered_obstacles_it_does_the_same),
        cmocka_unit_test(on_the_campus_it_passes_the_via_and_both_vehicles),
        cmocka_unit_test(every_tracker_backs_into_the_bay),
        cmocka_unit_test(the_lattice_drives_the_same_route_on_a_grid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
