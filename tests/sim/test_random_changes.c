/* Every change and update, at random and with bad values among them, and the replay of the log that
 * they leave. Usage: test_sim_random_changes [ROUNDS] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hairpin/sim.h"
#include "io/pilot_log.h"
#include "math/random.h"
#include "pilot/log_format.h"
#include "support/rig.h"

static int rounds = 14;
static const char log_path[] = HP_BUILD_DIR "/tests/random-changes.hplog";

typedef struct chaos {
    rig car;
    hp_random random;
    hp_map *map;
    int accepted, refused;
} chaos;

/* Mostly within the range, and now and then as bad as a number can be. */
static double draw(chaos *self, double low, double high) {
    const double bad[] = {NAN, INFINITY, -INFINITY, 1e300, -1e300, -1, 0, 1e7};
    if (hp_random_index(&self->random, 12) == 0)
        return bad[hp_random_index(&self->random, HP_COUNT(bad))];
    return hp_random_uniform(&self->random, low, high);
}

static int draw_count(chaos *self, int most) {
    return hp_random_index(&self->random, most + 2) - 1;
}

static hp_point draw_point(chaos *self, double ahead, double aside) {
    double x = self->car.state.x + draw(self, -ahead / 4, ahead);
    return (hp_point){x, draw(self, -aside, aside)};
}

static hp_status change_mission(chaos *self, hp_error *error) {
    hp_point points[4];
    for (int i = 0; i < HP_COUNT(points); i++) points[i] = draw_point(self, 80, 3);
    hp_shape shape = {.center = draw_point(self, 90, 3), .radius = draw(self, 0.5, 3)};
    hp_goal goal = {.shapes = &shape,
                    .shape_count = 1,
                    .lanelets = (int[]){draw_count(self, 2)},
                    .lanelet_count = hp_random_index(&self->random, 5) == 0};
    bool has_path = hp_random_index(&self->random, 3) == 0;
    hp_mission mission = {.goals = &goal, .goal_count = !has_path, .vias = points, .path = points};
    *(has_path ? &mission.path_count : &mission.via_count) = draw_count(self, has_path ? 4 : 1);
    mission.laps = has_path ? draw_count(self, 1) : 0;
    mission.cruise_speed = draw(self, 3, 15);
    return hp_pilot_set_mission(self->car.pilot, &mission, error);
}

/* A road with a light, open ground with a wall, or a grid. */
static hp_status change_map(chaos *self, hp_error *error) {
    enum { SIDE = 90 };
    static uint8_t cells[SIDE * SIDE];
    cells[hp_random_index(&self->random, SIDE * SIDE)] = HP_CELL_OCCUPIED;
    double x = self->car.state.x;
    hp_point ends[] = {{x - 20, 0}, draw_point(self, 300, 10)};
    hp_map_def defs[] = {{.road = {.points = ends,
                                   .point_count = 2,
                                   .left_width = 3.5,
                                   .right_width = 3.5,
                                   .lane_count = 2},
                          .lights = &(hp_light){.position = {100, 5}, .name = "north"},
                          .light_count = 1},
                         {.walls = &(hp_segment){{x + 30, 4}, {x + 30, 20}}, .wall_count = 1},
                         {.grid = {.cells = cells,
                                   .columns = SIDE,
                                   .rows = SIDE,
                                   .resolution = 1,
                                   .origin = {x - 20, -45}}}};
    hp_map *map = NULL;
    hp_status status =
        hp_map_create(&defs[hp_random_index(&self->random, HP_COUNT(defs))], &map, error);
    if (status != HP_OK) return status;
    status = hp_pilot_set_map(self->car.pilot, map, error);
    hp_map_destroy(status == HP_OK ? self->map : map);
    if (status == HP_OK) self->map = map;
    return status;
}

static hp_status change_setting(chaos *self, hp_error *error) {
    hp_setting row;
    while (!hp_setting_at(hp_random_index(&self->random, 512), &row)) continue;
    hp_settings settings = *hp_pilot_get_settings(self->car.pilot);
    double value = draw(self, 0.5 * row.value, 1.5 * row.value);
    if (row.type == HP_SETTING_REAL)
        memcpy((char *)&settings + row.offset, &value, sizeof value);
    else
        hp_settings_set(&settings, &row, round(value), NULL);
    return hp_pilot_set_settings(self->car.pilot, &settings, error);
}

static hp_status update_sensor(chaos *self, hp_error *error) {
    enum { MOST = 40 };
    hp_point points[MOST];
    uint8_t cells[MOST * MOST];
    for (int i = 0; i < MOST; i++) points[i] = draw_point(self, 60, 40);
    for (int i = 0; i < MOST * MOST; i++)
        cells[i] = hp_random_index(&self->random, 200) ? 2 * (i % 2) : (uint8_t)i;
    hp_grid_def grid = {
        .cells = cells, .columns = draw_count(self, MOST), .origin = draw_point(self, 40, 20)};
    grid.rows = draw_count(self, MOST);
    grid.resolution = draw(self, 0.1, 1);
    grid.yaw = draw(self, -4, 4);
    return hp_random_index(&self->random, 2)
               ? hp_pilot_update_grid(self->car.pilot, &grid, error)
               : hp_pilot_update_points(self->car.pilot, points, draw_count(self, MOST), error);
}

static hp_status change_speed(chaos *self, hp_error *error) {
    return hp_pilot_set_speed(self->car.pilot, draw(self, 0, 15), error);
}

static hp_status change_light(chaos *self, hp_error *error) {
    int index = draw_count(self, 1);
    return hp_pilot_set_light(self->car.pilot, index, (hp_light_color)draw_count(self, 5), error);
}

static void change_something(chaos *self) {
    hp_status (*const changes[])(chaos *, hp_error *) = {
        change_mission, change_map, change_setting, update_sensor, change_speed, change_light};
    hp_error error = {0};
    hp_status status = changes[hp_random_index(&self->random, HP_COUNT(changes))](self, &error);
    assert_true(status == HP_OK || (error.status == status && *error.message));
    *(status == HP_OK ? &self->accepted : &self->refused) += 1;
    hp_pilot_engage(self->car.pilot, hp_random_index(&self->random, 8) > 0);
}

/* On two threads a cycle comes late now and then, as it would if the threads were real. */
static void step(chaos *self, bool two_threads) {
    rig *car = &self->car;
    hp_obstacle_pose poses[] = {{car->state.time + 1, car->state.x + 40, 9, 0, 5, 4, 2}};
    hp_obstacle other = {.id = 4,
                         .pose = {car->state.time, car->state.x + 35, 9, 0, 5, 4, 2},
                         .hypotheses =
                             &(hp_hypothesis){.probability = 0.6, .poses = poses, .pose_count = 1},
                         .hypothesis_count = 1};
    double now =
        hp_random_index(&self->random, 20) ? car->state.time : car->state.time + draw(self, 0, 0.1);
    if (hp_pilot_plan_is_due(car->pilot, car->state.time) &&
        (!two_threads || hp_random_index(&self->random, 3)))
        hp_pilot_plan_at(car->pilot, now, &car->state, &other, 1);
    hp_command command = hp_pilot_control_at(car->pilot, now, &car->state);
    assert_at_most(fabs(command.steer), car->vehicle.max_steer);
    assert_at_most(fabs(command.accel), hp_max(car->vehicle.max_brake, car->vehicle.max_accel));
    assert_true(car->status->fault == HP_FAULT_NONE || *car->status->reason);
    rig_move(car, command);
}

static void replay(char reason[512]) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error;
    assert_ok(hp_scenario_load(log_path, NULL, &scenario, &error), &error);
    assert_ok(hp_run_create(scenario, NULL, &run, &error), &error);
    snprintf(reason, 512, "%s", hp_run_text(run, "reason"));
    hp_run_destroy(run);
    hp_scenario_destroy(scenario);
}

static void drive_round(int round, const char *planner, chaos *self) {
    enum { STEPS = 500 };
    hp_log log;
    hp_error error;
    hp_settings settings;
    hp_settings_default(&settings);
    settings.route.max_nodes = 3000;
    self->map = straight_road(0, 400);
    self->random.state = (uint64_t)round;
    assert_ok(hp_log_file_open(log_path, &log, &error), &error);
    rig_start(&self->car, (hp_pilot_def){.map = self->map,
                                         .settings = &settings,
                                         .planner = planner,
                                         .tracker = "ff-fb",
                                         .two_threads = round % 2,
                                         .log = &log,
                                         .mission = {.start = {.x = 10, .y = -1.75, .speed = 8}}});
    for (int i = 0; i < STEPS; i++) {
        if (hp_random_index(&self->random, 10) == 0) change_something(self);
        step(self, round % 2);
    }
    rig_stop(&self->car);
    hp_map_destroy(self->map);
    assert_ok(hp_log_file_close(log_path, &log, &error), &error);
    char reason[512];
    replay(reason);
    assert_contains(reason, "all 500 commands are as logged");
}

TEST(random_changes_never_give_a_bad_command_and_replay_exactly) {
    chaos self = {0};
    for (int round = 0, planner = 0; round < rounds; round++, planner++) {
        if (!hp_planner_name(planner)) planner = 0;
        drive_round(round, hp_planner_name(planner), &self);
    }
    print_message("%d changes taken, and %d refused\n", self.accepted, self.refused);
    assert_at_least(hp_mini(self.accepted, self.refused), 5 * rounds);
}

/* It reads the log that the last test left. */
TEST(a_log_that_is_cut_or_damaged_anywhere_is_read_up_to_there) {
    static uint8_t bytes[1 << 20];
    FILE *file = fopen(log_path, "rb");
    assert_non_null(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    hp_random random = {1};
    for (int trial = 0; trial < 60; trial++) {
        size_t place =
            HP_LOG_HEADER_SIZE + (size_t)hp_random_index(&random, (int)size - HP_LOG_HEADER_SIZE);
        bytes[place] ^= trial % 2 ? 0x10 : 0;
        hp_log_reader reader = {bytes, trial % 2 ? size : place, HP_LOG_HEADER_SIZE};
        hp_arena arena = hp_arena_make(NULL);
        hp_log_record record;
        while (hp_log_read(&reader, &arena, &record)) continue;
        bytes[place] ^= trial % 2 ? 0x10 : 0;
        assert_at_most(reader.offset, place);
        reader.size = size;
        assert_true(hp_log_read(&reader, &arena, &record));
        assert_at_least(reader.offset, place + 1);
        hp_arena_release(&arena);
    }
}

int main(int argc, char **argv) {
    if (argc > 1) rounds = (int)strtol(argv[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_changes_never_give_a_bad_command_and_replay_exactly),
        cmocka_unit_test(a_log_that_is_cut_or_damaged_anywhere_is_read_up_to_there)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
