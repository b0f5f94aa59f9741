/* CommonRoad's rule data, and the files that converters and newer libraries write. */
#include "support/road_map.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are pieces of one string
// clang-format off
#define TAG(name, content) "<" #name ">" content "</" #name ">"
#define VALUE(name, value) "<" #name ">" #value "</" #name ">"
#define EXACT(name, value) TAG(name, VALUE(exact, value))
#define POINT(px, py) TAG(point, VALUE(x, px) VALUE(y, py))
#define FILE_OF(id, content) \
    "<commonRoad commonRoadVersion='2020a' benchmarkID='" id "' timeStepSize='0.1'>" content "</commonRoad>"
#define MARKED_LANELET(id, left, right, content) \
    "<lanelet id='" #id "'>" TAG(leftBound, POINT(0, 2) POINT(90, 2) VALUE(lineMarking, left)) \
    TAG(rightBound, POINT(0, -2) POINT(90, -2) VALUE(lineMarking, right)) content "</lanelet>"
#define LANELET(id, content) MARKED_LANELET(id, unknown, unknown, content)
#define SIGN(id, code, content) \
    "<trafficSign id='" #id "'>" TAG(trafficSignElement, VALUE(trafficSignID, code) content) "</trafficSign>"
#define SIGN_REF(id) "<trafficSignRef ref='" #id "'/>"
#define STATE(x, y, yaw, step) TAG(position, POINT(x, y)) EXACT(orientation, yaw) EXACT(time, step)
#define SIZE(long, wide) VALUE(length, long) VALUE(width, wide)
#define PARKED(id, parts, state) \
    "<staticObstacle id='" #id "'>" TAG(shape, parts) TAG(initialState, state) "</staticObstacle>"
#define DRIVING(id, first, states) \
    "<dynamicObstacle id='" #id "'>" TAG(shape, TAG(rectangle, SIZE(4, 2))) TAG(initialState, first) \
    TAG(trajectory, states) "</dynamicObstacle>"
#define TRUCK TAG(truckShape, TAG(truckDims, SIZE(6, 2) VALUE(distFromRearToRearAxle, 1) \
    VALUE(distFromRearAxleToHitch, 0.5)) VALUE(originXShift, -2))
#define PROBLEM(id, state) "<planningProblem id='" #id "'>" TAG(initialState, state) "</planningProblem>"

static const char rules[] = FILE_OF("GBR_Town-1",
    MARKED_LANELET(1, solid_dashed, solid_dashed, SIGN_REF(11) SIGN_REF(12) TAG(stopLine, SIGN_REF(13)))
    MARKED_LANELET(2, curb, no_marking, VALUE(laneletType, urban) VALUE(laneletType, busLane)
                   VALUE(userOneWay, vehicle) SIGN_REF(14) SIGN_REF(15))
    LANELET(3, VALUE(userBidirectional, vehicle) SIGN_REF(16) SIGN_REF(17) SIGN_REF(18))
    LANELET(4, VALUE(userOneWay, car) VALUE(userBidirectional, bicycle) SIGN_REF(18))
    LANELET(5, "")
    SIGN(11, 274, VALUE(additionalValue, 50kmh)) SIGN(12, R2-1, VALUE(additionalValue, 40 mph))
    SIGN(13, R1-1, "") SIGN(14, 278, "") SIGN(15, r1, "") SIGN(16, 267, "") SIGN(17, 253, "") SIGN(18, 276, "")
    "<intersection id='20'><incoming id='21'><successorsLeft ref='4'/></incoming>"
    "<crossing><crossingLanelet ref='5'/></crossing></intersection>");

static const char newer_shapes[] = FILE_OF("T",
    PARKED(1, TAG(rectangle, SIZE(8, 2) VALUE(originXShift, -3)), STATE(60, 5, -1.5707963268, 0))
    PARKED(2, TRUCK, STATE(10, 0, 0, 0))
    PARKED(3, TAG(semiTrailerTruckShape, TRUCK TAG(trailerDims, SIZE(10, 2) VALUE(distFromFrontToHitch, 1))),
           STATE(10, 0, 0, 0) EXACT(hitchAngle, 1.5707963268)));

static const char offset_shapes[] = FILE_OF("T",
    PARKED(1, TAG(rectangle, SIZE(4, 2) TAG(center, VALUE(x, 0) VALUE(y, -6))), STATE(60, 6, 3.1415926536, 0))
    PARKED(2, TAG(polygon, POINT(4, 0) POINT(6, 0) POINT(6, 1) POINT(4, 1)), STATE(0, 0, 3.1415926536, 0)));

static const char converted[] = FILE_OF("",
    DRIVING(1, STATE(5, 0, 0, 0), TAG(state, STATE(6, 0, 0, 1)))
    DRIVING(2, STATE(7, 0, 0, 0), TAG(state, STATE(7, 0, 0, 0)) TAG(state, STATE(9, 0, 0, 25)))
    PROBLEM(8, STATE(5.001, 0, 0, 0)) PROBLEM(9, STATE(50, 0, 0, 0)));

static const char two_drivers[] = FILE_OF("T", LANELET(1, "")
    DRIVING(2, STATE(-5, 0, 0, 0) EXACT(velocity, 8), TAG(state, STATE(3, 0, 0, 10) EXACT(velocity, 8))
            TAG(state, STATE(51, 0, 0, 70) EXACT(velocity, 8)) TAG(state, STATE(99, 0, 0, 130) EXACT(velocity, 8)))
    DRIVING(3, STATE(25, 0, 0, 0) EXACT(velocity, 8), TAG(state, STATE(129, 0, 0, 130) EXACT(velocity, 8))));
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

TEST(markings_types_users_signs_and_turns_become_rules) {
    road_map read = load_map("rules.xml", rules);
    const hp_lane *lanes = read.map->lanes;
    assert_true(read.map->left_hand_traffic);
    assert_int_equal(lanes[0].rules.left_marking, HP_MARKING_DASHED);
    assert_int_equal(lanes[0].rules.right_marking, HP_MARKING_SOLID);
    assert_near(lanes[0].def.speed_limit, 50 / 3.6, 1e-9);
    assert_int_equal(lanes[0].rules.priority, HP_PRIORITY_STOP);
    assert_int_equal(lanes[1].rules.left_marking, HP_MARKING_KERB);
    assert_true(hp_lane_permits(&lanes[1], HP_USER_BUS) && lanes[1].def.not_for_cars);
    assert_true(lanes[1].rules.ends_speed_limit);
    assert_int_equal(lanes[1].rules.priority, HP_PRIORITY_GIVE_WAY);
    assert_true(lanes[2].rules.two_way && lanes[2].rules.no_entry && !lanes[3].rules.two_way);
    assert_true(hp_lane_permits(&lanes[2], HP_USER_CAR) &&
                !hp_lane_permits(&lanes[2], HP_USER_TRUCK));
    assert_int_equal(lanes[3].rules.turn, HP_TURN_LEFT);
    assert_int_equal(lanes[4].rules.kind, HP_LANE_CROSSING);
    assert_int_equal(read.scenario->warning_count, 1);
    assert_contains(read.scenario->warnings[0], "rules.xml:1: sign '276' is not obeyed");
    assert_int_equal(read.scenario->ignored->count, 2);
    release_map(read);
    assert_refused("b.xml", edited("rules.xml", "50kmh", "50 knots"), "needs a speed");
}

TEST(shifted_origins_trucks_and_trailers_are_read_without_a_warning) {
    hp_scenario *read = load_text("shapes.xml", newer_shapes);
    assert_int_equal(read->warning_count, 0);
    assert_near(read->recorded[0].poses->y, 2, 1e-6);
    assert_near(read->recorded[1].poses->x, 12, 1e-9);
    assert_near(read->recorded[1].poses->length, 6, 1e-9);
    hp_point trailer = hp_shape_center(&read->recorded[2].occupancies->shapes[1]);
    assert_near(trailer.x, 10.5, 1e-6);
    assert_near(trailer.y, -4, 1e-6);
    hp_scenario_destroy(read);
}

TEST(an_offset_shape_turns_about_its_own_centre_with_a_warning) {
    hp_scenario *read = load_text("offset.xml", offset_shapes);
    assert_near(read->recorded[0].poses->y, 0, 1e-6);
    assert_near(read->recorded[1].poses->x, 5, 1e-6);
    assert_int_equal(read->warning_count, 1);
    assert_contains(read->warnings[0], "lies off its obstacle's position");
    hp_scenario_destroy(read);
}

TEST(a_converted_recording_loses_the_egos_own_track_and_lasts_to_its_end) {
    hp_scenario *read = load_text("converted.xml", converted);
    assert_int_equal(read->recorded_count, 1);
    assert_int_equal(read->recorded[0].id, 2);
    assert_int_equal(read->recorded[0].pose_count, 2);
    assert_near(read->mission.goals[0].time.min, 2.5, 1e-12);
    assert_int_equal(read->commonroad.problem_count, 2);
    assert_contains(read->warnings[0], "no benchmarkID");
    assert_contains(read->warnings[1], "has no goal");
    assert_contains(read->warnings[2], "obstacle 1 is at exactly the start");
    hp_scenario_destroy(read);
}

TEST(the_vehicle_takes_a_recorded_ones_place_and_is_compared_with_its_driver) {
    hp_scenario *read = NULL;
    hp_run *run = NULL;
    hp_error error;
    put_file("two.xml", two_drivers);
    assert_ok(
        hp_scenario_load("two.xml", &(hp_load_options){.has_ego = true, .ego = 2}, &read, &error),
        &error);
    assert_int_equal(read->recorded_count, 1);
    assert_near(read->mission.start.time, 1, 1e-12); /* before that it is off the map */
    assert_near(read->choices->vehicle.width, 2, 1e-12);
    assert_ok(hp_run_create(read, &(hp_run_options){.prediction = "lane"}, &run, &error), &error);
    assert_int_equal(hp_run_outcome(run), HP_OUTCOME_GOAL);
    assert_near(hp_run_number(run, "fallback_cycles"), 0, 0); /* though the states are 13 s apart */
    assert_near(hp_run_number(run, "human.distance_m"), 96, 1e-9);
    assert_near(hp_run_number(run, "human.min_clearance_m"), 26, 1e-9);
    assert_near(hp_run_number(run, "human.progress_ratio"), 1, 0.03);
    hp_run_destroy(run);
    hp_scenario_destroy(read);
    assert_int_equal(
        hp_scenario_load("two.xml", &(hp_load_options){.has_ego = true, .ego = 9}, &read, &error),
        HP_ERROR_INPUT);
    assert_contains(error.message, "has no recorded vehicle");
}

int main(void) {
    enter_scratch("commonroad");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markings_types_users_signs_and_turns_become_rules),
        cmocka_unit_test(shifted_origins_trucks_and_trailers_are_read_without_a_warning),
        cmocka_unit_test(the_vehicle_takes_a_recorded_ones_place_and_is_compared_with_its_driver),
        cmocka_unit_test(an_offset_shape_turns_about_its_own_centre_with_a_warning),
        cmocka_unit_test(a_converted_recording_loses_the_egos_own_track_and_lasts_to_its_end)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
