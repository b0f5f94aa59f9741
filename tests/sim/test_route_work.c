/* Routing over lanes after a change, which a pilot spreads over cycles by a count of work. */
#include <stdlib.h>
#include <string.h>

#include "support/rig.h"
#include "support/streets.h"

/* ---- A town: a square grid of two-way streets, whose right turns are tight ---- */

enum { SIDE = 14, ARM_LANES = 4, TOWN_LANES = SIDE * SIDE * 4 * ARM_LANES };
static const double BLOCK = 100;

/* Of the street that leaves a crossroads: 0 is east, 1 north. The three lanes that follow it in the
 * list lead on from its end. */
static int street_from(int column, int row, int way) {
    return (((row + SIDE) % SIDE * SIDE + (column + SIDE) % SIDE) * 4 + way % 4) * ARM_LANES;
}

static hp_map *make_town(void) {
    static hp_point left[TOWN_LANES][POINTS], right[TOWN_LANES][POINTS];
    static int successors[TOWN_LANES][3];
    static hp_lanelet lanelets[TOWN_LANES];
    const double h = WIDTH / 2, gap = 5, end = BLOCK - gap;
    const hp_point shapes[ARM_LANES][3] = {{{gap, -h}, {BLOCK / 2, -h}, {end, -h}},
                                           {{end, -h}, {BLOCK, -h}, {BLOCK + gap, -h}},
                                           {{end, -h}, {BLOCK + h, -h}, {BLOCK + h, gap}},
                                           {{end, -h}, {BLOCK - h, -h}, {BLOCK - h, -gap}}};
    static const int turns[] = {0, 0, 1, 3}, east[] = {1, 0, -1, 0}, north[] = {0, 1, 0, -1};
    for (int i = 0; i < TOWN_LANES; i++) {
        int kind = i % ARM_LANES, way = i / ARM_LANES % 4, node = i / ARM_LANES / 4;
        int column = node % SIDE, row = node / SIDE;
        hp_frame frame = hp_frame_at(column * BLOCK, row * BLOCK, way * HP_PI / 2);
        clear();
        add_curve(hp_from_frame(&frame, shapes[kind][0]), hp_from_frame(&frame, shapes[kind][1]),
                  hp_from_frame(&frame, shapes[kind][2]));
        memcpy(left[i], streets.left[0], sizeof left[i]);
        memcpy(right[i], streets.right[0], sizeof right[i]);
        column += east[way];
        row += north[way];
        bool leads_out = column < 0 || column == SIDE || row < 0 || row == SIDE;
        for (int k = 0; k < 3; k++)
            successors[i][k] = kind == 0 ? i + 1 + k : street_from(column, row, way + turns[kind]);
        lanelets[i] = (hp_lanelet){.id = i,
                                   .left = left[i],
                                   .right = right[i],
                                   .point_count = POINTS,
                                   .successors = successors[i],
                                   .successor_count = leads_out   ? 0
                                                      : kind == 0 ? 3
                                                                  : 1};
    }
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&(hp_map_def){.lanelets = lanelets, .lanelet_count = TOWN_LANES}, &map,
                            &error),
              &error);
    return map;
}

static hp_map *town;

static const hp_state start = {.x = 120, .y = 1198.25, .speed = 8};
static const hp_shape nearby = {.center = {280, 1198.25}, .radius = 2};
static const hp_shape far_away = {.center = {1250, 98.25}, .radius = 2};
static const hp_goal near_goal = {.shapes = &nearby, .shape_count = 1};
static const hp_goal far_goal = {.shapes = &far_away, .shape_count = 1};
/* It turns right at the first crossroads, and five more times on the way. */
static const hp_point vias[] = {{198.25, 1150}, {450, 898.25}, {598.25, 650}, {850, 398.25}};
static const hp_mission far_mission = {
    .goals = &far_goal, .goal_count = 1, .vias = vias, .via_count = HP_COUNT(vias)};

static void start_in_town(rig *car, int work, const hp_goal *goal) {
    hp_settings settings;
    hp_settings_default(&settings);
    if (work) settings.route.work_per_cycle = work;
    rig_start(car, (hp_pilot_def){.map = town,
                                  .settings = &settings,
                                  .mission = {.start = start, .goals = goal, .goal_count = 1}});
}

static const hp_corridor *corridor_of(const rig *car) {
    return hp_pilot_setup(car->pilot)->corridor;
}

static double allowance_of(const rig *car) {
    return (double)hp_cycle_allowance(hp_pilot_get_settings(car->pilot)).left;
}

/* Steps until the routing is done, within its allowance and with no memory. Gives the work. */
static double finish_routing(rig *car) {
    size_t memory = hp_pilot_memory(car->pilot);
    double total = 0;
    do {
        assert_at_most(car->state.time, 60);
        rig_step(car);
        double work = (double)hp_pilot_routing_work(car->pilot);
        assert_at_most(work, allowance_of(car) + 6e5); /* one pass along 2.3 km of line */
        total += work;
    } while (car->status->searching);
    assert_int_equal(hp_pilot_memory(car->pilot), memory);
    return total;
}

/* ---- Tests ---- */

TEST(a_long_route_acts_at_once_and_its_corridor_is_finished_over_cycles) {
    hp_error error;
    rig whole, spread;
    start_in_town(&whole, 1000000000, &near_goal);
    start_in_town(&spread, 0, &near_goal);
    assert_ok(hp_pilot_set_mission(whole.pilot, &far_mission, &error), &error);
    assert_ok(hp_pilot_set_mission(spread.pilot, &far_mission, &error), &error);
    double needed = (double)hp_pilot_routing_work(whole.pilot);
    double in_call = (double)hp_pilot_routing_work(spread.pilot);
    assert_at_least(needed, 20 * allowance_of(&spread));
    assert_at_most(in_call, 2.5 * allowance_of(&spread));
    const hp_corridor *corridor = corridor_of(&spread);
    assert_at_most(corridor->line.length, 250);
    assert_near(hp_reference_at(&corridor->line, corridor->end).frame.origin.x, vias[0].x, 0.5);

    assert_at_least(finish_routing(&spread), needed - in_call);
    assert_int_equal(corridor->line.count, corridor_of(&whole)->line.count);
    assert_memory_equal(corridor->line.points, corridor_of(&whole)->line.points,
                        (size_t)corridor->line.count * sizeof(hp_reference_point));
    assert_near(corridor->goal.s_min, corridor_of(&whole)->goal.s_min, 0);
    rig_drive(&spread, 22);
    assert_near(spread.state.x, vias[0].x, 0.5);
    assert_at_most(spread.state.y, vias[0].y);
    assert_int_equal(spread.status->fallback_cycles, 0);
    assert_at_most(spread.most_decel, 3);
    rig_stop(&whole);
    rig_stop(&spread);
}

TEST(a_vehicle_that_outruns_its_routing_waits_at_the_end_of_the_first_stretch) {
    hp_error error;
    rig car;
    start_in_town(&car, 500, &near_goal);
    hp_goal goal = {.shapes = &(hp_shape){.center = {1250, 1098.25}, .radius = 2},
                    .shape_count = 1};
    hp_mission mission = {
        .goals = &goal, .goal_count = 1, .vias = &(hp_point){1150, 1198.25}, .via_count = 1};
    assert_ok(hp_pilot_set_mission(car.pilot, &mission, &error), &error);
    double end = corridor_of(&car)->end;
    assert_false(corridor_of(&car)->goal.has_place);
    /* As if planning cycles got nothing done. */
    hp_settings *settings = (hp_settings *)hp_pilot_get_settings(car.pilot);
    settings->route.work_per_cycle = 0;
    rig_drive(&car, 25);
    assert_true(car.status->searching);
    assert_near(car.state.speed, 0, 0.01);
    assert_near(car.status->progress, end, 3);
    assert_contains(car.status->reason, "the rest of the route is not ready");
    settings->route.work_per_cycle = 500;
    finish_routing(&car);
    rig_drive(&car, 4);
    assert_at_least(car.state.speed, 3);
    assert_at_most(car.most_decel, 4); /* as at the end of any road */
    rig_stop(&car);
}

TEST(a_long_route_that_turns_out_to_miss_its_goal_ends_with_the_first_stretch) {
    hp_map *map = straight_road(0, 3000);
    hp_point beside_road[] = {{2480, -16}, {2520, -16}, {2520, -15}, {2480, -15}};
    hp_goal goal = {.shapes = &(hp_shape){.points = beside_road, .count = 4}, .shape_count = 1};
    hp_error error;
    rig car;
    rig_start(&car,
              (hp_pilot_def){.map = map, .mission.start = {.x = 10, .y = -1.75, .speed = 12}});
    assert_ok(
        hp_pilot_set_mission(car.pilot, &(hp_mission){.goals = &goal, .goal_count = 1}, &error),
        &error);
    rig_drive(&car, 22);
    assert_near(car.state.speed, 0, 0.01);
    assert_at_most(car.state.x, 160);
    assert_contains(car.status->reason, "the route does not pass through the goal");
    rig_stop(&car);
    hp_map_destroy(map);
}

static const double barrier_x = 170;

static void close_road_ahead(rig *car) {
    car->obstacles[0] = (hp_obstacle){.type = HP_OBSTACLE_FIXED,
                                      .pose = {0, BLOCK + barrier_x, 1200, 0, 0, 1, 2 * WIDTH}};
    car->obstacle_count = 1;
}

static void drive_until_it_searches(rig *car) {
    while (!car->status->searching) {
        assert_at_most(car->state.time, 20);
        rig_step(car);
    }
}

static const hp_goal goal_beyond = {
    .shapes = &(const hp_shape){.center = {450, 1198.25}, .radius = 2}, .shape_count = 1};

TEST(the_search_round_a_closed_road_is_spread_over_cycles) {
    rig car;
    start_in_town(&car, 500, &goal_beyond);
    close_road_ahead(&car);
    size_t memory = hp_pilot_memory(car.pilot);
    drive_until_it_searches(&car);
    int revision = hp_pilot_setup(car.pilot)->revision;
    int cycles = 0;
    for (; hp_pilot_setup(car.pilot)->revision == revision; cycles++) {
        assert_at_most(cycles, 50);
        assert_at_most((double)hp_pilot_routing_work(car.pilot), 1.2 * allowance_of(&car));
        rig_step(&car);
    }
    assert_at_least(cycles, 2);
    assert_true(rig_drive_to(&car, &goal_beyond, 120));
    assert_int_equal(hp_pilot_memory(car.pilot), memory);
    rig_stop(&car);
}

TEST(it_routes_again_after_a_driver_has_missed_the_turn) {
    const hp_goal to_the_right = {
        .shapes = &(const hp_shape){.center = {198.25, 1050}, .radius = 2}, .shape_count = 1};
    rig car;
    start_in_town(&car, 0, &to_the_right);
    hp_pilot_engage(car.pilot, false);
    hp_state by_hand = car.state;
    while (by_hand.x < 230) {
        hp_pilot_step(car.pilot, &by_hand, NULL, 0);
        by_hand.time += RIG_PERIOD;
        by_hand.x += by_hand.speed * RIG_PERIOD;
    }
    hp_pilot_engage(car.pilot, true);
    car.state = by_hand;
    car.plant = hp_plant_create(false, &car.vehicle, &car.state, &car.arena);
    assert_true(rig_drive_to(&car, &to_the_right, 90));
    assert_at_most(car.most_decel, 4);
    rig_stop(&car);
}

TEST(a_refused_change_does_not_disturb_routing_that_is_under_way) {
    hp_goal nowhere = {.shapes = &(hp_shape){.center = {50, 50}, .radius = 2}, .shape_count = 1};
    hp_mission refused = {.goals = &nowhere, .goal_count = 1};
    hp_error error;
    for (int closed = 0; closed < 2; closed++) {
        rig cars[2];
        for (int i = 0; i < 2; i++) {
            rig *car = &cars[i];
            start_in_town(car, 500, &goal_beyond);
            if (closed)
                close_road_ahead(car);
            else
                assert_ok(hp_pilot_set_mission(car->pilot, &far_mission, &error), &error);
            drive_until_it_searches(car);
            if (i == 1)
                assert_int_equal(hp_pilot_set_mission(car->pilot, &refused, &error),
                                 HP_ERROR_NO_ROUTE);
            rig_drive(car, 10);
            assert_false(car->status->searching);
        }
        assert_memory_equal(&cars[0].state, &cars[1].state, sizeof(hp_state));
        assert_int_equal(corridor_of(&cars[0])->line.count, corridor_of(&cars[1])->line.count);
        for (int i = 0; i < 2; i++) rig_stop(&cars[i]);
    }
}

TEST(the_old_map_may_go_while_the_corridor_on_the_new_one_is_unfinished) {
    hp_error error;
    hp_map *old = make_town();
    hp_mission mission = far_mission;
    mission.start = start;
    rig car;
    rig_start(&car, (hp_pilot_def){.map = old, .mission = mission});
    rig_drive(&car, 1);
    assert_ok(hp_pilot_set_map(car.pilot, town, &error), &error);
    hp_map_destroy(old);
    assert_ok(hp_pilot_set_speed(car.pilot, 4, &error), &error);
    assert_at_least(finish_routing(&car), 10 * allowance_of(&car));
    assert_true(corridor_of(&car)->goal.has_place);
    rig_drive(&car, 6);
    assert_near(car.state.speed, 4, 0.3);
    rig_stop(&car);
}

TEST(a_large_map_that_is_given_every_cycle_is_driven_from_stretch_to_stretch) {
    hp_error error;
    hp_mission mission = far_mission;
    mission.start = start;
    rig car;
    rig_start(&car, (hp_pilot_def){.map = town, .mission = mission});
    while (car.state.y > vias[0].y) {
        assert_at_most(car.state.time, 25);
        assert_ok(hp_pilot_set_map(car.pilot, town, &error), &error);
        rig_drive(&car, 0.1);
    }
    assert_int_equal(car.status->fallback_cycles, 0);
    rig_stop(&car);
}

static void *allocate_up_to(void *most, size_t bytes) {
    return bytes <= *(size_t *)most ? malloc(bytes) : NULL;
}

static void release(void *most, void *memory, size_t bytes) {
    (void)most;
    (void)bytes;
    free(memory);
}

TEST(a_route_that_is_too_long_for_the_memory_is_driven_from_stretch_to_stretch) {
    size_t most = SIZE_MAX;
    hp_error error;
    hp_settings settings;
    hp_settings_default(&settings);
    settings.pilot.reroute_length = 300;
    rig car;
    rig_start(&car,
              (hp_pilot_def){.map = town,
                             .settings = &settings,
                             .allocator = &(hp_allocator){allocate_up_to, release, &most},
                             .mission = {.start = start, .goals = &near_goal, .goal_count = 1}});
    most = 0;
    assert_ok(hp_pilot_set_mission(car.pilot, &far_mission, &error), &error);
    finish_routing(&car);
    assert_false(corridor_of(&car)->goal.has_place);
    rig_drive(&car, 50);
    assert_at_least(hypot(car.state.x - start.x, car.state.y - start.y), 250);
    assert_at_least(car.state.speed, 2);
    rig_stop(&car);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_route_acts_at_once_and_its_corridor_is_finished_over_cycles),
        cmocka_unit_test(a_vehicle_that_outruns_its_routing_waits_at_the_end_of_the_first_stretch),
        cmocka_unit_test(a_long_route_that_turns_out_to_miss_its_goal_ends_with_the_first_stretch),
        cmocka_unit_test(the_search_round_a_closed_road_is_spread_over_cycles),
        cmocka_unit_test(it_routes_again_after_a_driver_has_missed_the_turn),
        cmocka_unit_test(a_refused_change_does_not_disturb_routing_that_is_under_way),
        cmocka_unit_test(the_old_map_may_go_while_the_corridor_on_the_new_one_is_unfinished),
        cmocka_unit_test(a_large_map_that_is_given_every_cycle_is_driven_from_stretch_to_stretch),
        cmocka_unit_test(
            a_route_that_is_too_long_for_the_memory_is_driven_from_stretch_to_stretch)};
    town = make_town();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    hp_map_destroy(town);
    return failed;
}
