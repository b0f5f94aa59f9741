#include <stdio.h>

#include "hairpin/sim.h"
#include "io/config_yaml.h"
#include "sim/scenario.h"
#include "support/check.h"
#include "support/files.h"

#define POINT(x, y) "<point><x>" #x "</x><y>" #y "</y></point>"
#define EXACT(name, value) "<" #name "><exact>" #value "</exact></" #name ">"
#define HEAD "<commonRoad commonRoadVersion='2020a' benchmarkID='T' timeStepSize='0.2'>\n"
#define BOUNDS                                                                                     \
    "<leftBound>" POINT(0, 2) POINT(9, 2) "</leftBound><rightBound>" POINT(0, 0)                   \
        POINT(9, 0) "</rightBound>"

static hp_scenario *load(const char *name, const char *text) {
    hp_scenario *scenario = NULL;
    hp_error error;
    put_file(name, text);
    assert_ok(hp_scenario_load(name, NULL, &scenario, &error), &error);
    return scenario;
}

static void assert_refused(const char *name, const char *text, const char *message) {
    hp_scenario *scenario = NULL;
    hp_error error;
    put_file(name, text);
    assert_int_equal(hp_scenario_load(name, NULL, &scenario, &error), HP_ERROR_INPUT);
    assert_contains(error.message, message);
}

TEST(commonroad_signs_lights_and_occupancies_are_read_in_seconds) {
    hp_scenario *read = load(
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
    assert_refused("b.csv", "x,y\n0,0\n1,oops\n", "b.csv:3: column 2 needs a number, not 'oops'");
    assert_refused("b.csv", "lat,lon\n48,11\n49,11\n", "must name x and y in metres");
}

TEST(a_spreadsheets_csv_reads_like_a_clean_one) {
    hp_scenario *read = load("c.csv", "\xef\xbb\xbf# Y [m];X [m]\r\n0;0\r\n\r\n\"2,5\";10\r\n");
    assert_int_equal(read->mission.path_count, 2);
    assert_near(read->mission.path[1].x, 10, 0);
    assert_near(read->mission.path[1].y, 2.5, 0);
    hp_scenario_destroy(read);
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
        cmocka_unit_test(a_spreadsheets_csv_reads_like_a_clean_one),
        cmocka_unit_test(settings_and_vehicles_come_from_yaml)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
