/* No planner's result depends on the order in which obstacles are reported. */
#include <stdio.h>

#include "support/drive.h"
#include "support/files.h"

enum { CARS = 36 };

/* Three lanes of traffic, with cars abreast so that some are equally near. */
static hp_run *drive_among_cars(const char *planner, int stride, const char *setting) {
    char text[4096] =
        "format_version: 1\nroad: {lanes: 3, segments: [straight: 900]}\n"
        "ego: {lane: 2, s: 105, speed: 18, cruise_speed: 22}\nduration: 3\ntraffic:\n";
    for (int i = 0; i < CARS; i++) {
        int car = i * stride % CARS, row = car / 3;
        size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, "- {id: %d, lane: %d, s: %d, speed: %d}\n",
                 car + 1, car % 3 + 1, 17 + 35 * row, car % 3 == 1 ? 14 : 16);
    }
    put_file("a.yaml", text);
    return drive_file("a.yaml", &(hp_run_options){.planner = planner,
                                                  .tracker = "ff-fb",
                                                  .settings = &setting,
                                                  .setting_count = 1});
}

TEST(every_planner_drives_the_same_with_room_for_all_or_not) {
    static const char *const settings[] = {"pilot.max_obstacles=128", "pilot.max_obstacles=14"};
    for (int i = 0; hp_planner_name(i); i++)
        for (int k = 0; k < HP_COUNT(settings); k++) {
            hp_run *listed = drive_among_cars(hp_planner_name(i), 1, settings[k]);
            hp_run *shuffled = drive_among_cars(hp_planner_name(i), 23, settings[k]);
            assert_at_least(listed->summary.duration, 1);
            assert_int_equal(listed->sample_count, shuffled->sample_count);
            assert_memory_equal(listed->samples, shuffled->samples,
                                (size_t)listed->sample_count * sizeof(hp_sample));
            dispose(listed);
            dispose(shuffled);
        }
}

int main(void) {
    enter_scratch("sim_obstacle_order");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_planner_drives_the_same_with_room_for_all_or_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
