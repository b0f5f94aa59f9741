#include <stdio.h>
#include <stdlib.h>

#include "io/config_yaml.h"
#include "io/text.h"
#include "math/random.h"
#include "math/scalar.h"
#include "support/load.h"

#define POINT(x, y) "<point><x>" #x "</x><y>" #y "</y></point>"
#define EXACT(name, value) "<" #name "><exact>" #value "</exact></" #name ">"
#define HEAD "<commonRoad commonRoadVersion='2020a' benchmarkID='T' timeStepSize='0.2'>\n"
#define BOUNDS                                                                                     \
    "<leftBound>" POINT(0, 2) POINT(9, 2) "</leftBound><rightBound>" POINT(0, 0)                   \
        POINT(9, 0) "</rightBound>"

TEST(commonroad_signs_lights_and_occupancies_are_read_in_seconds) {
    hp_scenario *read = load_text(
        "a.xml", HEAD
        "<novelty/><lanelet id='7'>" BOUNDS
        "<trafficSignRef ref='8'/><trafficSignRef ref='99'/><trafficLightRef ref='9'/></lanelet>"
        "<trafficSign "
        "id='8'><trafficSignElement><trafficSignID>274</trafficSignID><additionalValue>1.25e1</"
        "additionalValue></trafficSignElement></trafficSign>"
        "<trafficLight "
        "id='9'><cycle><cycleElement><duration>10</duration><color>red</color></"
        "cycleElement><cycleElement><duration>5</duration><color>green</color></cycleElement></"
        "cycle></trafficLight>"
        "<dynamicObstacle "
        "id='3'><type>pedestrian</type><shape><circle><radius>0.5</radius></circle></"
        "shape><initialState><position>" POINT(
            4,
            1) "</position></initialState>"
               "<occupancySet><occupancy><shape><circle><radius>2</radius></circle></shape>" EXACT(
                   time, 5) "</occupancy></occupancySet></dynamicObstacle></commonRoad>");
    assert_true(read->needs_start);
    assert_int_equal(read->warning_count, 1);
    assert_near(read->map.lanelets[0].speed_limit, 12.5, 0);
    assert_int_equal(hp_light_color_at(read->map.lights, 1.9), HP_LIGHT_RED);
    assert_int_equal(hp_light_color_at(read->map.lights, 2), HP_LIGHT_GREEN);
    assert_int_equal(read->recorded[0].pose_count, 2);
    assert_near(read->recorded[0].occupancies[0].shapes[0].center.x, 4, 0);
    assert_near(read->recorded[0].poses[1].time, 1, 1e-12);
    assert_near(read->recorded[0].poses[1].width, 4, 1e-12);
    hp_scenario_destroy(read);
}

TEST(a_bad_file_gives_its_line_and_cause) {
    assert_refused("b.xml", HEAD "<lanelet>", "b.xml:2: no element found");
    assert_refused("b.xml", HEAD "<lanelet id='1'/></commonRoad>",
                   "b.xml:2: <lanelet> lacks 'leftBound'");
    assert_refused("b.xml",
                   HEAD "<lanelet id='1'>" BOUNDS "\n<successor ref='5'/></lanelet></commonRoad>",
                   "b.xml:3: <successor> names something");
}

#define STATE(x, step)                                                                             \
    "<position>" POINT(x, 1) "</position>" EXACT(velocity, 3) EXACT(velocityY, 4) EXACT(time, step)
#define DISC "<shape><circle><radius>1</radius></circle></shape>"

TEST(the_order_of_elements_and_unknown_ones_change_nothing) {
    hp_scenario *read = load_text(
        "o.xml",
        HEAD "<dynamicObstacle id='9'><trajectory><state>" STATE(6, 2) "</state><state>" STATE(
            5,
            1) "</state></trajectory><initialState>" STATE(4,
                                                           0) "</initialState>" DISC
                                                              "</dynamicObstacle>"
                                                              "<environmentObstacle id='8'>" DISC
                                                              "</environmentObstacle>"
                                                              "<scenarioTags><any_tag/></"
                                                              "scenarioTags>\n"
                                                              "<lanelet id='20'><successor ref=' "
                                                              "3'/><hologram/><lineMarking>dotty</"
                                                              "lineMarking>" BOUNDS
                                                              "</lanelet><lanelet id='3'>" BOUNDS
                                                              "<ramp/></lanelet></commonRoad>");
    assert_int_equal(read->warning_count, 1);
    assert_contains(read->warnings[0], "o.xml:3: <hologram> is not part of CommonRoad");
    assert_int_equal(read->map.lanelets[read->map.lanelets[1].successors[0]].id, 3);
    assert_true(read->recorded[0].permanent);
    const hp_obstacle_pose *pose = &read->recorded[1].poses[1];
    assert_near(pose->x, 5, 1e-12);
    assert_near(pose->speed, 5, 1e-12);
    assert_near(pose->yaw, 0.927295218, 1e-9);
    hp_scenario_destroy(read);
}

TEST(short_numbers_are_read_exactly_as_strtod_reads_them) {
    hp_random random = {1};
    for (int i = 0; i < 70000; i++) {
        double value = round(hp_random_uniform(&random, -1e4, 1e4)) * pow(10, i % 23 - 14);
        char text[64];
        snprintf(text, sizeof text, i % 2 ? "%.*f" : "%.*e", i % 19, value);
        assert_true(hp_parse_number(text, &value));
        assert_true(value == strtod(text, NULL));
    }
    static const char *const others[] = {"", "-", "1.2.3", "1e", "1e+", "1x", "1e+5x", "--1"};
    for (int i = 0; i < HP_COUNT(others); i++)
        assert_false(hp_parse_number(others[i], &(double){0}));
}

TEST(settings_and_vehicles_come_from_yaml) {
    hp_settings settings;
    hp_vehicle vehicle;
    hp_error error;
    hp_settings_default(&settings);
    put_file("s.yaml", "drive:\n  accel: 1\nlattice.layers: 4\nguard:\n  horizn: 2\n");
    assert_int_equal(hp_read_config_yaml("s.yaml", &settings, &error), HP_ERROR_INPUT);
    assert_contains(error.message,
                    "s.yaml:5: unknown setting 'guard.horizn'; did you mean 'guard.horizon'");
    assert_int_equal(settings.lattice.layers, 4);
    put_file("v.yaml", "base: sedan\nsteer_lag: 0.3\n");
    assert_ok(hp_read_vehicle_yaml("v.yaml", &vehicle, &error), &error);
    assert_near(vehicle.mass, 1370, 0);
    assert_near(vehicle.steer_lag, 0.3, 0);
}

int main(void) {
    enter_scratch("readers");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commonroad_signs_lights_and_occupancies_are_read_in_seconds),
        cmocka_unit_test(a_bad_file_gives_its_line_and_cause),
        cmocka_unit_test(the_order_of_elements_and_unknown_ones_change_nothing),
        cmocka_unit_test(short_numbers_are_read_exactly_as_strtod_reads_them),
        cmocka_unit_test(settings_and_vehicles_come_from_yaml)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
