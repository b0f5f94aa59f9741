/* Each cost of planner `auto` alone, before its weight. Outside a kernel a vector is one float. */
#include "plan/auto/costs/all.h"
#include "support/check.h"

static hp_vehicle vehicle;
static hp_settings settings;
static hp_setup setup;
static hp_constraints constraints;
static hp_scene scene;
static hp_context context;
static hp_step_limits limits;
static hp_batch batch;
static hp_obstacle_view other;
static hp_step step;

#define FIELD(name) batch.fields[name][0]
#define COST(name) ((double)hp_cost_##name(&step))
#define assert_cost(name, expected) assert_near(COST(name), expected, 1e-3)

/* One second into a plan that cruises at 10 m/s in the middle of its lane, with nothing near. */
static int cruise(void **unused) {
    (void)unused;
    hp_vehicle_named(NULL, &vehicle, NULL);
    hp_settings_default(&settings);
    setup = (hp_setup){.vehicle = &vehicle, .settings = &settings, .scale = 1};
    hp_constraints_clear(&constraints);
    scene = (hp_scene){.setup = &setup, .constraints = &constraints};
    context = (hp_context){.setup = &setup,
                           .scene = &scene,
                           .behavior.speed = 10,
                           .limits = {.accel = 1.5, .decel = 2, .lateral = 3},
                           .row_count = 1,
                           .spacing = 1,
                           .end = 1000,
                           .goal.afterwards = 1};
    limits = hp_step_limits_for(&context, 10, 1);
    batch = (hp_batch){.count = 1};
    FIELD(HP_S) = FIELD(HP_SPEED) = 10;
    FIELD(HP_DRIVEN) = 1;
    FIELD(HP_BANDWIDTH) = HP_GENTLE;
    FIELD(HP_GOAL_MISS) = HP_AUTO_FAR;
    other = (hp_obstacle_view){.half_along = 2,
                               .half_across = 1,
                               .severity = 1,
                               .weight = 1,
                               .margin = hp_margin_for(&vehicle, HP_OBSTACLE_CAR)};
    step = (hp_step){.context = &context,
                     .limits = &limits,
                     .batch = &batch,
                     .s_before = 9,
                     .edge = 1,
                     .safe_speed = 30,
                     .legal_speed = 14,
                     .lane_width = 3.5F,
                     .lead = {.gap = HP_AUTO_FAR, .speed = 10, .weight = 1},
                     .room = HP_AUTO_FAR,
                     .obstacle = &other,
                     .gaps = {.own_across = 9, .its_across = 9, .parallel = 1},
                     .separation = 9};
    return 0;
}

static void pass_at(float gap) {
    step.separation = step.gaps.own_across = step.gaps.its_across = gap;
    step.gaps.own_along = step.gaps.its_along = -4;
}

TEST(cruising_is_free) {
#define HP_COST(name, label, kind, weight) assert_cost(name, 0);
#include "plan/auto/costs/costs.def"
#undef HP_COST
}

TEST(collision) {
    pass_at(0.1F);
    assert_cost(collision, 0);
    pass_at(0);
    double standing = COST(collision);
    assert_at_least(standing, 1);
    other.speed_along = -20;
    assert_cost(collision, standing + 1);
    limits.step = 50;
    assert_cost(collision, standing + 0.5);
    pass_at(NAN);
    assert_at_least(COST(collision), 1);
}

TEST(road_edge) {
    step.edge = 0.2F;
    step.swerve = 5;
    assert_cost(road_edge, 0);
    context.tracking_gain = 0.05F;
    assert_at_least(COST(road_edge), 1);
    step.swerve = 0;
    step.edge = -0.01F;
    assert_at_least(COST(road_edge), 1);
    limits.guarded = false;
    assert_between(COST(road_edge) * HP_COLLISION_WEIGHT, 10, HP_GOAL_WEIGHT / 2);
    step.edge = -0.5F;
    assert_cost(road_edge, HP_RULE_WEIGHT / HP_COLLISION_WEIGHT);
    context.edge_floor = -0.6F; /* it started further over */
    assert_cost(road_edge, 0);
    context.end = 9;
    assert_at_least(COST(road_edge), 0.1);
}

TEST(stop_line) {
    context.stops[context.stop_count++] = (hp_stop_view){.s = 9.5F, .until = 5};
    assert_cost(stop_line, 1);
    context.stops[0].optional = true;
    assert_cost(stop_line, HP_OPTIONAL_RULE_SHARE);
    context.stops[0].until = 0.5F;
    assert_cost(stop_line, 0);
    context.stops[0] = (hp_stop_view){.s = 9.5F, .from = 2, .until = 5};
    assert_cost(stop_line, 0);
    context.stops[0] = (hp_stop_view){.s = 8, .until = 5}; /* passed before this step */
    assert_cost(stop_line, 0);
}

TEST(speed_limit) {
    FIELD(HP_SPEED) = 15;
    FIELD(HP_ACCEL) = -1;
    assert_cost(speed_limit, 0);
    FIELD(HP_ACCEL) = 1;
    assert_cost(speed_limit, 1);
    step.jerk = -limits.jerk;
    assert_cost(speed_limit, 0);
    step.jerk = 0;
    FIELD(HP_SPEED) = 12; /* legal, but past the cruising speed */
    assert_between(COST(speed_limit), 0.01, 0.5);
}

TEST(forbidden_space) {
    step.space_excess = 1.1F;
    assert_cost(forbidden_space, 2);
    step.space_excess = 0.5F;
    assert_cost(forbidden_space, 1.4);
    settings.drive.obey_rules = false;
    assert_cost(forbidden_space, 1.4 * HP_OPTIONAL_RULE_SHARE);
    context.space_excess = 0.5F; /* it started there */
    assert_cost(forbidden_space, 0);
}

TEST(margin) {
    pass_at(0.51F);
    assert_cost(margin, 0);
    pass_at(0.25F);
    assert_cost(margin, 1.5);
    other.margin = hp_margin_for(&vehicle, HP_OBSTACLE_PEDESTRIAN);
    pass_at(1.2F);
    assert_cost(margin, 1.2);
    FIELD(HP_SPEED) = 1.4F;
    assert_cost(margin, 0);
    FIELD(HP_SPEED) = 0;
    pass_at(0.5F);
    assert_near(COST(margin), 0.5, 0.01);
}

TEST(proximity) {
    pass_at(limits.clearance);
    assert_cost(proximity, 0);
    pass_at(limits.clearance / 2);
    assert_cost(proximity, 0.25);
    pass_at(0);
    assert_at_least(COST(proximity), 5);
    step.gaps = (hp_wide_gaps){3, -1, 3, -1, .parallel = 1};
    step.separation = 3;
    assert_cost(proximity, 0);
    other.uncertainty = 3;
    assert_cost(proximity, 1);
}

TEST(cutting_in) {
    other.speed_along = 10;
    other.rear_gap = 8;
    other.s = 10 - limits.half_length - 2 - 4;
    assert_cost(cutting_in, 0.25);
    other.speed_along = 12; /* it needs 1 m more to slow down */
    assert_cost(cutting_in, hp_square(1 - 4.0 / 9));
    other.speed_along = 18; /* 16 m more, and it gains 5 m/s faster than is ordinary */
    assert_cost(cutting_in, 6 * hp_square(1 - 4.0 / 24));
    other.d = 3.5F;
    assert_cost(cutting_in, 0);
}

TEST(following) {
    step.lead.gap = limits.idm.standstill + limits.idm.headway * 10;
    assert_cost(following, 0);
    step.lead.gap /= 2;
    assert_cost(following, 0.16);
    step.lead.gap = 1;
    double known = COST(following);
    step.lead.is_guess = 1;
    assert_at_least(COST(following), 3 * known);
}

TEST(edge_clearance) {
    step.edge = 0.2F;
    assert_cost(edge_clearance, 0);
    step.edge = 0;
    assert_cost(edge_clearance, 1);
    step.edge = -10;
    assert_cost(edge_clearance, 2.25);
}

TEST(slowness) {
    limits.step = HP_AUTO_STEPS;
    FIELD(HP_SPEED) = 4;
    assert_cost(slowness, 0.6);
    context.decision.held = 6;
    assert_cost(slowness, 1.8);
    constraints.queuing = true;
    assert_cost(slowness, 0.6);
    step.room = -1; /* creeping on is worse than standing */
    assert_cost(slowness, 1.4);
    step.room = step.safe_speed = 4;
    assert_cost(slowness, 0);
}

TEST(overspeed) {
    FIELD(HP_SPEED) = 12;
    assert_cost(overspeed, 0.25);
    step.safe_speed = 10;
    assert_at_least(COST(overspeed), 2);
}

TEST(lane_keeping) {
    FIELD(HP_D) = 1.75F;
    assert_cost(lane_keeping, 1.75);
    FIELD(HP_D) = 3.5F;
    assert_between(COST(lane_keeping), 0.001, 0.02);
    FIELD(HP_D) = step.wanted_offset = 1;
    assert_cost(lane_keeping, 0);
}

TEST(route_lane) {
    FIELD(HP_D) = -7;
    assert_cost(route_lane, 2);
    step.route_weight = 1;
    assert_at_least(COST(route_lane), 50);
}

TEST(wrong_side) {
    step.space_excess = 0.75F;
    assert_cost(wrong_side, 0.5);
    step.space_excess = 5;
    assert_cost(wrong_side, 1);
}

TEST(lane_change) {
    settings.automatic.lane_change_cost = 4;
    FIELD(HP_OFFSET) = -1.75F;
    assert_cost(lane_change, 2);
    FIELD(HP_OFFSET) = 7;
    assert_cost(lane_change, 4);
    FIELD(HP_LAST_OFFSET) = 7;
    assert_cost(lane_change, 0);
}

TEST(effort) {
    FIELD(HP_ACCEL) = -2;
    assert_cost(effort, 1.2);
    FIELD(HP_DRIVEN) = 0;
    assert_cost(effort, 4);
    FIELD(HP_ACCEL) = 2;
    assert_cost(effort, 14);
}

TEST(jerk) {
    step.jerk = -3;
    assert_cost(jerk, 9);
}

TEST(steering) {
    step.lateral_accel = 3; /* of the road's own bend */
    assert_cost(steering, 0);
    step.swerve = -2;
    assert_cost(steering, 4);
    FIELD(HP_BANDWIDTH) = HP_GENTLE + 1;
    assert_cost(steering, 7);
}

TEST(discomfort) {
    FIELD(HP_ACCEL) = -limits.comfort_decel;
    assert_cost(discomfort, 0);
    FIELD(HP_ACCEL) -= 0.1F;
    assert_cost(discomfort, 0.1);
    FIELD(HP_ACCEL) -= 3.9F;
    assert_cost(discomfort, 1);
    FIELD(HP_ACCEL) = 0;
    step.lateral_accel = 3.4F;
    assert_cost(discomfort, 0.1);
    step.lateral_accel = 0;
    step.jerk = 6;
    assert_at_least(COST(discomfort), 0.1);
}

TEST(rough_ride) {
    FIELD(HP_ACCEL) = limits.comfort_accel + 0.15F;
    assert_cost(rough_ride, 0.5);
    FIELD(HP_ACCEL) = 0;
    step.lateral_accel = 6;
    assert_cost(rough_ride, 1);
    limits.guarded = false;
    assert_cost(rough_ride, 0.3);
    limits.hurried = 1;
    assert_cost(rough_ride, 0);
}

TEST(hard_braking) {
    FIELD(HP_ACCEL) = -limits.comfort_decel;
    assert_cost(hard_braking, 0);
    FIELD(HP_ACCEL) = -6;
    assert_cost(hard_braking, 1);
    FIELD(HP_DRIVER_ACCEL) = -5; /* the way ahead calls for it */
    assert_cost(hard_braking, 0);
    FIELD(HP_DRIVER_ACCEL) = 0;
    step.lead.gap = 2;
    assert_cost(hard_braking, 0);
}

TEST(override) {
    FIELD(HP_HELD_ACCEL) = -0.5F;
    assert_cost(override, 1.6);
    FIELD(HP_DRIVEN) = 0;
    assert_cost(override, 1);
}

TEST(continuation) {
    FIELD(HP_LASTING_COST) = 2;
    FIELD(HP_SHORTFALL) = 0.5F;
    assert_cost(continuation, 3.5);
    FIELD(HP_GOAL_MISS) = context.goal.afterwards = 0;
    assert_cost(continuation, 0);
}

TEST(braking_ahead) {
    FIELD(HP_NEEDED_DECEL) = 2;
    assert_cost(braking_ahead, 0);
    FIELD(HP_NEEDED_DECEL) = 5;
    assert_cost(braking_ahead, 9);
    FIELD(HP_NEEDED_DECEL) = 1000;
    assert_at_most(COST(braking_ahead), HP_GOAL_WEIGHT / 3);
}

TEST(goal) {
    context.goal = (hp_goal_view){.set = true,
                                  .opens = 10,
                                  .closes = 12,
                                  .s_min = 105,
                                  .s_max = 115,
                                  .d_min = -1,
                                  .d_max = 1,
                                  .speed_max = 30};
    assert_cost(goal, 0); /* its present speed gets it there in time */
    FIELD(HP_D) = 3.5F;
    assert_between(COST(goal), 1, 10);
    FIELD(HP_D) = 0;
    FIELD(HP_SPEED) = 5;
    double slow = COST(goal);
    FIELD(HP_SPEED) = 0;
    assert_between(slow, 0.1, COST(goal) / 2);
    context.goal.closes = 0.5F;
    assert_at_least(COST(goal), HP_GOAL_WEIGHT);
    FIELD(HP_GOAL_MISS) = 0;
    assert_cost(goal, 0);
}

int main(void) {
    /* A cost without a test of its name does not compile. */
    const struct CMUnitTest tests[] = {
#define HP_COST(name, label, kind, weight) cmocka_unit_test_setup(name, cruise),
#include "plan/auto/costs/costs.def"
#undef HP_COST
        cmocka_unit_test_setup(cruising_is_free, cruise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
