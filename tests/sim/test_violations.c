/* The judge, on scripted motion: each counter fires, and does not fire on the lawful variant. */
#include <string.h>

#include "sim/record.h"
#include "sim/violations/judge.h"
#include "support/check.h"
#include "support/streets.h"

enum { MOST_BODIES = 4, LAWFUL = -1 };
static const double STEP = 0.02, NOSE = 2.254;

typedef struct world {
    hp_run run;
    hp_lane_monitor lanes;
    hp_judge judge;
    hp_state ego;
    hp_body bodies[MOST_BODIES];
    double braking[MOST_BODIES];
    int body_count;
} world;

static world w;

/* ---- Motion ---- */

static void add_body(hp_obstacle_type type, double x, double y, double yaw, double speed) {
    bool walks = type == HP_OBSTACLE_PEDESTRIAN;
    w.bodies[w.body_count] =
        (hp_body){.id = w.body_count,
                  .type = type,
                  .pose = {0, x, y, yaw, speed, walks ? 0.5 : 4.5, walks ? 0.5 : 1.8}};
    w.body_count++;
}

static void look(void) {
    hp_frame center = hp_frame_at(w.ego.x, w.ego.y, w.ego.yaw);
    hp_lane_monitor_step(&w.lanes, w.run.map, &center, 0.4);
    hp_judge_step(&w.judge, &w.ego, &w.lanes, w.bodies, w.body_count);
}

static void start(double x, double y, double speed) {
    hp_error error;
    assert_ok(hp_map_create(&streets.def, &w.run.map, &error), &error);
    hp_vehicle_named("bmw320i", &w.run.config.vehicle, NULL);
    w.judge = hp_judge_make(&w.run, w.run.map);
    w.ego = (hp_state){.x = x, .y = y, .speed = speed};
    look();
}

static void tick(void) {
    w.ego.time += STEP;
    for (int i = 0; i < w.body_count; i++) {
        hp_obstacle_pose *pose = &w.bodies[i].pose;
        pose->speed = hp_max(pose->speed - w.braking[i] * STEP, 0);
        pose->x += pose->speed * STEP * cos(pose->yaw);
        pose->y += pose->speed * STEP * sin(pose->yaw);
    }
    look();
}

static void go(double x, double y, double speed) {
    hp_point from = {w.ego.x, w.ego.y}, to = {x, y};
    int steps = (int)ceil(hp_distance(from, to) / speed / STEP);
    w.ego.yaw = hp_heading(hp_sub(to, from));
    w.ego.speed = speed;
    for (int i = 1; i <= steps; i++) {
        hp_point at = hp_between(from, to, (double)i / steps);
        w.ego.x = at.x;
        w.ego.y = at.y;
        tick();
    }
}

static void stand(double seconds) {
    w.ego.speed = 0;
    for (int i = 0; i < seconds / STEP; i++) tick();
}

static void go_straight_over(double speed) { go(40, -1.75, speed); }

static void turn_left(double speed) {
    go(-7, -1.75, speed);
    for (int i = 1; i <= 10; i++) {
        hp_point at =
            on_curve((hp_point){-7, -1.75}, (hp_point){1.75, -1.75}, (hp_point){1.75, 7}, 0.1 * i);
        go(at.x, at.y, speed);
    }
    go(1.75, 30, speed);
}

/* Out to `y` and back, with `length` metres in between. */
static void swerve(double y, double length, double speed) {
    double own = w.ego.y;
    go(w.ego.x + 20, y, speed);
    go(w.ego.x + length, y, speed);
    go(w.ego.x + 20, own, speed);
}

/* The run had exactly one violation, of this kind; or none. */
static void finish(int kind, int line) {
    int events = w.run.event_count;
    bool right = events == (kind != LAWFUL);
    for (int i = 0; i < HP_VIOLATION_KINDS; i++)
        right &= w.run.summary.violations[i] == (i == kind);
    if (right && events) right = strcmp(w.run.events->kind, hp_violation_event(kind)) == 0;
    for (int i = 0; i < events && !right; i++)
        print_error("%s: %s\n", w.run.events[i].kind, w.run.events[i].reason);
    hp_record_release(&w.run);
    hp_map_destroy(w.run.map);
    memset(&w, 0, sizeof w);
    if (!right)
        fail_msg("line %d: expected %s", line, kind == LAWFUL ? "none" : hp_violation_event(kind));
}
#define expect(kind) finish(kind, __LINE__)
#define expect_if(condition, kind) finish((condition) ? HP_VIOLATION_##kind : LAWFUL, __LINE__)

/* ---- Tests ---- */

TEST(only_red_forbids) {
    for (hp_light_color color = HP_LIGHT_OFF; color <= HP_LIGHT_RED_YELLOW; color++) {
        crossroads();
        add_light(FROM_WEST, color, 0);
        start(-40, -1.75, 10);
        go_straight_over(10);
        expect_if(color >= HP_LIGHT_RED, RED_LIGHT);
    }
}

TEST(an_arrow_binds_only_the_way_that_is_taken) {
    for (int i = 0; i < 4; i++) {
        bool left = i & 1, red_arrow = i & 2;
        crossroads();
        add_light(FROM_WEST, red_arrow ? HP_LIGHT_GREEN : HP_LIGHT_RED, 0);
        add_light(FROM_WEST, red_arrow ? HP_LIGHT_RED : HP_LIGHT_GREEN, HP_TURN_LEFT);
        start(-40, -1.75, 6);
        (left ? turn_left : go_straight_over)(6);
        expect_if(left == red_arrow, RED_LIGHT);
    }
}

TEST(a_light_on_the_last_lanelet_counts_at_its_stop_line) {
    for (int past = 0; past < 2; past++) {
        road(1);
        add_light(1, HP_LIGHT_RED, 0);
        streets.lanelets[1].has_stop_line = true;
        streets.lanelets[1].stop_line = (hp_segment){{99, -2}, {101, 2}};
        start(50, 0, 10);
        go(100 - NOSE + (past ? 0.05 : -0.05), 0, 10);
        expect_if(past, RED_LIGHT);
    }
}

TEST(a_bumper_over_the_line_still_waits_for_green) {
    for (int waits = 0; waits < 2; waits++) {
        crossroads();
        add_light(FROM_WEST, HP_LIGHT_RED, 0);
        start(-7 - NOSE + 0.1, -1.75, 0);
        stand(waits ? 31 : 5);
        go_straight_over(5);
        expect_if(!waits, RED_LIGHT);
    }
}

TEST(a_stop_sign_needs_a_full_stop_near_its_line) {
    const struct {
        double gap, speed;
        bool lit, lawful;
    } cases[] = {
        {1, 0, false, true}, {6, 0, false, false}, {1, 0.5, false, false}, {1, 5, true, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        crossroads();
        streets.rules[FROM_WEST].priority = i % 2 ? HP_PRIORITY_ALL_WAY_STOP : HP_PRIORITY_STOP;
        if (cases[i].lit) add_light(FROM_WEST, HP_LIGHT_GREEN, 0);
        start(-40, -1.75, 5);
        go(-7 - NOSE - cases[i].gap, -1.75, 5);
        if (cases[i].speed == 0) stand(0.5);
        go_straight_over(hp_max(cases[i].speed, 0.5));
        expect_if(!cases[i].lawful, STOP_SIGN);
    }
}

/* The vehicle's rear clears the crossing lane, and `lead` seconds later a car's front is there. */
static void cross_ahead_of(int approach, double lead) {
    double x = approach == FROM_SOUTH ? 1.75 : -1.75, way = approach == FROM_SOUTH ? 1 : -1;
    double clear_time = (30 + x + 0.9 + NOSE) / 10;
    add_body(HP_OBSTACLE_CAR, x, -1.75 - way * (0.8 + 2.25 + 10 * (clear_time + lead)),
             way * HP_PI / 2, 10);
    start(-30, -1.75, 10);
    go_straight_over(10);
}

TEST(giving_way_follows_the_signs_and_the_gap) {
    const struct {
        hp_priority mine, theirs;
        int from;
        double lead;
        bool lawful;
    } cases[] = {
        {HP_PRIORITY_GIVE_WAY, HP_PRIORITY_MAIN_ROAD, FROM_NORTH, 0.5, false},
        {HP_PRIORITY_GIVE_WAY, HP_PRIORITY_MAIN_ROAD, FROM_NORTH, 1.5, true},
        {HP_PRIORITY_MAIN_ROAD, HP_PRIORITY_GIVE_WAY, FROM_SOUTH, 0.5, true},
        {HP_PRIORITY_RIGHT_BEFORE_LEFT, HP_PRIORITY_RIGHT_BEFORE_LEFT, FROM_SOUTH, 0.5, false},
        {HP_PRIORITY_RIGHT_BEFORE_LEFT, HP_PRIORITY_RIGHT_BEFORE_LEFT, FROM_NORTH, 0.5, true},
        {HP_PRIORITY_UNKNOWN, HP_PRIORITY_UNKNOWN, FROM_SOUTH, 0.5, true},
    };
    for (int i = 0; i < HP_COUNT(cases); i++) {
        crossroads();
        streets.rules[FROM_WEST].priority = cases[i].mine;
        streets.rules[cases[i].from].priority = cases[i].theirs;
        cross_ahead_of(cases[i].from, cases[i].lead);
        expect_if(!cases[i].lawful, GIVE_WAY);
    }
}

TEST(a_stated_right_of_way_holds_unless_their_light_is_red) {
    for (int red = 0; red < 2; red++) {
        crossroads();
        streets.rules[FROM_WEST + 2].yields_to = &(int){FROM_SOUTH + 2};
        streets.rules[FROM_WEST + 2].yield_count = 1;
        if (red) add_light(FROM_SOUTH, HP_LIGHT_RED, 0);
        cross_ahead_of(FROM_SOUTH, 0.5);
        expect_if(!red, GIVE_WAY);
    }
}

TEST(a_left_turn_gives_way_to_oncoming_traffic) {
    for (int near = 0; near < 2; near++) {
        crossroads();
        add_body(HP_OBSTACLE_CAR, near ? 42 : 70, 1.75, HP_PI, 10);
        start(-14, -1.75, 6);
        turn_left(6);
        expect_if(near, GIVE_WAY);
    }
}

TEST(forcing_a_car_to_brake_hard_is_not_giving_way) {
    for (int hard = 0; hard < 2; hard++) {
        crossroads();
        streets.rules[FROM_WEST].priority = HP_PRIORITY_GIVE_WAY;
        add_body(HP_OBSTACLE_CAR, 1.75, hard ? -50 : -75, HP_PI / 2, 12);
        start(-10, -1.75, 5);
        go(1, -1.75, 5);
        w.braking[0] = hard ? 5 : 2;
        stand(6);
        expect_if(hard, GIVE_WAY);
    }
}

TEST(a_pedestrian_on_a_crossing_has_the_right_of_way) {
    const struct {
        double x, y, yaw; /* when the front gets there, 2 s after the start */
        bool lawful;
    } cases[] = {{52, 3.5, -HP_PI / 2, false},
                 {52, 1.6, HP_PI / 2, false},
                 {52, 3.5, HP_PI / 2, true},
                 {70, 3.5, -HP_PI / 2, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        road(1);
        streets.rules[add_lane(52, -4, 52, 8)].kind = HP_LANE_CROSSING;
        add_body(HP_OBSTACLE_PEDESTRIAN, cases[i].x, cases[i].y - 2.4 * sin(cases[i].yaw),
                 cases[i].yaw, 1.2);
        start(28, 0, 10);
        go(60, 0, 10);
        expect_if(!cases[i].lawful, PEDESTRIAN_CROSSING);
    }
}

TEST(a_pedestrian_far_along_a_crossing_is_not_in_the_way_of_a_turn) {
    road(1);
    streets.rules[add_lane(52, -4, 52, 14)].kind = HP_LANE_CROSSING;
    add_body(HP_OBSTACLE_PEDESTRIAN, 53, 8, HP_PI / 2, 0);
    start(48.7, -3.4, 3);
    go(49.9, 0, 3);
    expect(LAWFUL);
}

TEST(a_junction_is_blocked_by_standing_behind_a_queue_at_its_exit) {
    const struct {
        double leader, own, seconds;
        bool lawful;
    } cases[] = {{9, 1.75, 5, false},
                 {9, 1.75, 2, true},
                 {9, -10, 5, true},
                 {4, -2, 5, true},
                 {60, 1.75, 5, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        crossroads();
        add_body(HP_OBSTACLE_CAR, cases[i].leader, -1.75, 0, 0);
        start(-30, -1.75, 5);
        go(cases[i].own, -1.75, 5);
        stand(cases[i].seconds);
        expect_if(!cases[i].lawful, BLOCKED_JUNCTION);
    }
}

TEST(a_solid_line_is_crossed_only_for_what_will_not_move) {
    const struct {
        hp_marking marking;
        double y, speed;
        bool lawful;
    } cases[] = {{HP_MARKING_SOLID, 3.5, 4, false},
                 {HP_MARKING_SOLID, 1.6, 4, false},
                 {HP_MARKING_SOLID, 1.1, 4, true},
                 {HP_MARKING_SOLID, 3.5, 0, true},
                 {HP_MARKING_DASHED, 3.5, 4, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        road(1);
        streets.rules[0].left_marking = HP_MARKING_SOLID;
        streets.rules[1].left_marking = cases[i].marking;
        add_body(HP_OBSTACLE_BICYCLE, 45, 0, 0, cases[i].speed);
        start(20, 0, 12);
        swerve(cases[i].y, 25, 12);
        expect_if(!cases[i].lawful, SOLID_LINE);
    }
}

TEST(a_line_binds_only_on_its_solid_side) {
    for (int from = 1; from <= 2; from++) {
        road(2);
        streets.rules[1].right_marking = HP_MARKING_SOLID;
        streets.rules[2].left_marking = HP_MARKING_DASHED;
        start(20, (1 - from) * WIDTH, 10);
        go(60, (from - 2) * WIDTH, 10);
        go(80, (from - 2) * WIDTH, 10);
        expect_if(from == 1, SOLID_LINE);
    }
}

TEST(the_oncoming_lane_is_only_for_passing_on_a_narrow_road) {
    const struct {
        int lanes;
        double length;
        bool two_way, lawful;
    } cases[] = {
        {1, 30, false, true}, {2, 30, false, false}, {1, 250, false, false}, {1, 250, true, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        road(cases[i].lanes);
        streets.rules[0].two_way = cases[i].two_way;
        add_body(HP_OBSTACLE_CAR, 45, 0, 0, 2);
        start(20, 0, 12);
        swerve(WIDTH, cases[i].length, 12);
        expect_if(!cases[i].lawful, WRONG_SIDE);
    }
}

TEST(a_bus_lane_may_be_crossed_or_left_but_not_used) {
    for (int i = 0; i < 4; i++) {
        road(3);
        streets.rules[2].kind = HP_LANE_BUS;
        if (i == 3) streets.rules[2].users = HP_USER_BUS | HP_USER_CAR;
        start(20, i == 2 ? -WIDTH : 0, 10);
        if (i == 1)
            go(40, -2 * WIDTH, 10);
        else if (i == 2)
            go(120, 0, 10);
        else
            swerve(-WIDTH, 40, 10);
        expect_if(i == 0, LANE_NOT_PERMITTED);
    }
}

TEST(touching_a_pavement_counts) {
    for (int over = 0; over < 2; over++) {
        road(2);
        streets.rules[2].kind = HP_LANE_PAVEMENT;
        start(20, 0, 10);
        swerve(over ? -1.1 : -0.7, 10, 10);
        expect_if(over, PAVEMENT);
    }
}

TEST(no_entry_binds_only_the_way_that_is_taken) {
    for (int left = 0; left < 2; left++) {
        crossroads();
        streets.rules[FROM_WEST + 3].no_entry = streets.rules[FROM_SOUTH + 1].no_entry = true;
        start(-30, -1.75, 6);
        (left ? turn_left : go_straight_over)(6);
        expect_if(left, NO_ENTRY);
    }
}

TEST(a_queue_may_not_be_passed_but_parked_cars_may) {
    const struct {
        double head;
        hp_obstacle_type type;
        bool lawful;
    } cases[] = {{-10, HP_OBSTACLE_CAR, false},
                 {-10, HP_OBSTACLE_FIXED, true},
                 {-60, HP_OBSTACLE_CAR, true}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        crossroads();
        add_light(FROM_WEST, HP_LIGHT_RED, 0);
        for (int k = 0; k < 4; k++) add_body(cases[i].type, cases[i].head - 7 * k, -1.75, 0, 0);
        start(cases[i].head - 50, -1.75, 8);
        go(cases[i].head - 30, 1.75, 8);
        go(cases[i].head - 15, 1.75, 8);
        expect_if(!cases[i].lawful, QUEUE_JUMPING);
    }
}

TEST(a_speed_limit_carries_on_until_it_ends) {
    for (int ends = 0; ends < 2; ends++) {
        clear();
        for (int i = 0; i < 3; i++) add_lane(50 * i, 0, 50 * (i + 1), 0);
        join(0, 1);
        join(1, 2);
        streets.lanelets[0].speed_limit = 8;
        streets.rules[1].ends_speed_limit = ends;
        start(10, 0, 8);
        go(55, 0, 8.2);
        go(140, 0, 12);
        expect_if(!ends, SPEEDING);
    }
}

TEST(the_limit_of_a_branch_counts_only_for_one_who_takes_it) {
    for (int trip = 0; trip < 4; trip++) {
        bool turns = trip % 2;
        clear();
        add_lane(0, 0, 50, 0);
        add_lane(50, 0, 100, 0);
        add_lane(50, 0, 100, 20);
        join(0, 1);
        join(0, 2);
        streets.lanelets[0].speed_limit = trip < 2 ? 8 : 0;
        streets.lanelets[2].speed_limit = 3;
        start(10, 0, 8);
        go(50, 0, 8);
        go(90, turns ? 16 : 0, 8);
        expect_if(turns, SPEEDING);
    }
}

TEST(waiting_is_lawful_for_a_light_or_for_traffic) {
    crossroads();
    add_light(FROM_WEST, HP_LIGHT_RED, 0);
    start(-100, -1.75, 0);
    assert_true(hp_judge_allows_waiting(&w.judge));
    stand(31);
    assert_false(hp_judge_allows_waiting(&w.judge));
    go(-10, -1.75, 10);
    stand(1);
    assert_false(hp_judge_allows_waiting(&w.judge));
    add_body(HP_OBSTACLE_CAR, 1.75, -40, HP_PI / 2, 10);
    stand(1);
    assert_true(hp_judge_allows_waiting(&w.judge));
    expect(LAWFUL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_red_forbids),
        cmocka_unit_test(an_arrow_binds_only_the_way_that_is_taken),
        cmocka_unit_test(a_light_on_the_last_lanelet_counts_at_its_stop_line),
        cmocka_unit_test(a_bumper_over_the_line_still_waits_for_green),
        cmocka_unit_test(a_stop_sign_needs_a_full_stop_near_its_line),
        cmocka_unit_test(giving_way_follows_the_signs_and_the_gap),
        cmocka_unit_test(a_stated_right_of_way_holds_unless_their_light_is_red),
        cmocka_unit_test(a_left_turn_gives_way_to_oncoming_traffic),
        cmocka_unit_test(forcing_a_car_to_brake_hard_is_not_giving_way),
        cmocka_unit_test(a_pedestrian_on_a_crossing_has_the_right_of_way),
        cmocka_unit_test(a_pedestrian_far_along_a_crossing_is_not_in_the_way_of_a_turn),
        cmocka_unit_test(a_junction_is_blocked_by_standing_behind_a_queue_at_its_exit),
        cmocka_unit_test(a_solid_line_is_crossed_only_for_what_will_not_move),
        cmocka_unit_test(a_line_binds_only_on_its_solid_side),
        cmocka_unit_test(the_oncoming_lane_is_only_for_passing_on_a_narrow_road),
        cmocka_unit_test(a_bus_lane_may_be_crossed_or_left_but_not_used),
        cmocka_unit_test(touching_a_pavement_counts),
        cmocka_unit_test(no_entry_binds_only_the_way_that_is_taken),
        cmocka_unit_test(a_queue_may_not_be_passed_but_parked_cars_may),
        cmocka_unit_test(a_speed_limit_carries_on_until_it_ends),
        cmocka_unit_test(the_limit_of_a_branch_counts_only_for_one_who_takes_it),
        cmocka_unit_test(waiting_is_lawful_for_a_light_or_for_traffic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
