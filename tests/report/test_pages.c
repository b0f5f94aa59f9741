/* Pages of a made-up motorway, with marks of every kind. browser.py opens the files left here. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/output.h"
#include "math/geometry.h"
#include "report/report.h"
#include "support/check.h"
#include "support/files.h"

enum { CARS = 50, POSES = 620, CANDIDATES = 400, COLUMNS = 30, ROWS = 16 };

static const double SPEED = 15;

typedef struct motorway {
    hp_point line[2];
    hp_recorded_actor cars[CARS];
    hp_goal goal;
    hp_scenario scenario;
    hp_run *run;
} motorway;

/* The vehicle has the middle lane to itself, and the cars keep pace on both sides. */
static void drive_motorway(motorway *self, double duration) {
    static const hp_light_phase phases[] = {{HP_LIGHT_RED, 2}, {HP_LIGHT_GREEN, 2}};
    static const hp_light light = {.phases = phases, .phase_count = 2, .position = {30, 8}};
    static hp_obstacle_pose poses[CARS][POSES];
    *self = (motorway){.line = {{-200, 0}, {SPEED * duration + 600, 0}},
                       .goal = {.time = {true, duration, duration + 1}}};
    for (int i = 0; i < CARS; i++) {
        for (int k = 0; k < POSES; k++) {
            double time = k;
            double speed = SPEED + 0.003 * i;
            poses[i][k] = (hp_obstacle_pose){
                time, 5 * i - 100 + speed * time, i % 2 ? 3.5 : -3.5, 0, speed, 4.5, 1.8};
        }
        self->cars[i] = (hp_recorded_actor){
            .id = i, .type = HP_OBSTACLE_CAR, .poses = poses[i], .pose_count = POSES};
    }
    self->scenario = (hp_scenario){.name = "</script><b>x",
                                   .map = {.lights = &light,
                                           .light_count = 1,
                                           .road = {.points = self->line,
                                                    .point_count = 2,
                                                    .left_width = 5.25,
                                                    .right_width = 5.25,
                                                    .lane_count = 3}},
                                   .mission = {.start = {.speed = SPEED},
                                               .goals = &self->goal,
                                               .goal_count = 1,
                                               .cruise_speed = SPEED},
                                   .recorded = self->cars,
                                   .recorded_count = CARS};
    hp_error error;
    hp_run_options options = {.planner = "reference",
                              .settings = (const char *[]){"sim.max_duration=700"},
                              .setting_count = 1};
    assert_ok(hp_run_create(&self->scenario, &options, &self->run, &error), &error);
    assert_near(hp_run_number(self->run, "duration_s"), duration, 0.1);
}

static void draw_candidates(const hp_run_observer *to, double x, int cycle) {
    for (int i = 0; i < CANDIDATES; i++) {
        hp_point points[12];
        double offset = 5 * sin(i * 2.4 + cycle * 0.01);
        for (int k = 0; k < HP_COUNT(points); k++)
            points[k] = (hp_point){x + k * (2 + sin(i + cycle)), offset * hp_smoothstep(k / 11.0)};
        to->draw(to->user, &(hp_mark){.layer = "candidates",
                                      .points = points,
                                      .point_count = HP_COUNT(points),
                                      .tag = fabs(offset) > 2 ? "collides" : NULL,
                                      .value = offset * offset});
    }
}

static void draw_every_kind(const hp_run_observer *to, hp_mark_view view, hp_point at,
                            hp_point size) {
    hp_point ends[COLUMNS][2];
    float values[COLUMNS][ROWS];
    for (int i = 0; i < COLUMNS; i++) {
        ends[i][0] = (hp_point){at.x + size.x * i / COLUMNS, at.y};
        ends[i][1] = (hp_point){ends[i][0].x, at.y + size.y};
        for (int k = 0; k < ROWS; k++)
            values[i][k] = (float)exp(-hp_square((i - 20) / 6.0) - hp_square((k - 4) / 3.0));
    }
    values[0][0] = NAN;
    const hp_point corners[] = {ends[2][0], ends[9][1], {NAN, 0}, ends[2][1]};
    const hp_mark marks[] = {
        {"risk", HP_MARK_HEAT, view, ends[0], 2 * COLUMNS, ROWS, values[0], NULL, 0, {0}},
        {"gaps", HP_MARK_AREA, view, corners, 4, 0, NULL, "<i>blocked", 0, {0}},
        {"samples", HP_MARK_POINTS, view, ends[10], 12, 0, NULL, NULL, INFINITY, {0}},
        {"profile", HP_MARK_LINE, view, ends[9] + 1, 2, 0, NULL, NULL, 1, {0}},
        {"notes", HP_MARK_LABEL, view, ends[22] + 1, 1, 0, NULL, "gap \xff", 0, {0}},
        {.layer = "empty"},
    };
    for (int i = 0; i < HP_COUNT(marks); i++) to->draw(to->user, &marks[i]);
}

typedef struct busy_planner {
    const hp_run_observer *to;
} busy_planner;

static int cycles_drawn; /* in the last page */

static bool before_cycle(void *user, int cycle) {
    const hp_run_observer *to = ((busy_planner *)user)->to;
    if (!to->before_cycle(to->user, cycle)) return false;
    double x = SPEED * 0.1 * cycle;
    draw_candidates(to, x, cycle);
    draw_every_kind(to, HP_VIEW_WORLD, (hp_point){x + 10, -16}, (hp_point){40, 9});
    draw_every_kind(to, HP_VIEW_DISTANCE_TIME, (hp_point){0, 0}, (hp_point){6, 90});

    return true;
}

static void after_cycle(void *user, int cycle, const hp_pilot *pilot) {
    const hp_run_observer *to = ((busy_planner *)user)->to;
    to->after_cycle(to->user, cycle, pilot);
}

static hp_status replay_with_marks(const hp_run *run, const hp_run_observer *observer,
                                   hp_error *error) {
    hp_run_observer busy = {.before_cycle = before_cycle,
                            .after_cycle = after_cycle,
                            .user = &(busy_planner){observer}};
    return hp_run_replay(run, &busy, error);
}

static double write_page(const char *path, const hp_run *run) {
    hp_error error;
    hp_comparison page = {&run, 1, replay_with_marks};
    assert_ok(hp_write_file(path, hp_write_comparison, &page, &error), &error);
    struct stat info;
    assert_int_equal(stat(path, &info), 0);
    int last_drawn = -1;
    cycles_drawn = 0;
    FILE *file = fopen(path, "r");
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, file) > 0;) {
        const char *id = strstr(line, "id=\"marks-0-");
        if (id) last_drawn = (int)strtol(id + strlen("id=\"marks-0-"), NULL, 10);
        cycles_drawn += id != NULL;
    }
    free(line);
    fclose(file);
    print_message("%s: %.2f MB, %d of %d cycles drawn\n", path, (double)info.st_size / 1e6,
                  cycles_drawn, run->cycle_count);
    assert_int_equal(last_drawn, run->cycle_count - 1);
    return (double)info.st_size;
}

TEST(twenty_seconds_with_fifty_cars_stay_under_3_mb) {
    motorway road;
    drive_motorway(&road, 20);
    assert_at_most(write_page("short.html", road.run), 3e6);
    assert_at_least(cycles_drawn, 50);
    assert_null(strstr(file_text("short.html"), "<b>x"));
    hp_run_destroy(road.run);
}

TEST(ten_minutes_stay_under_20_mb) {
    motorway road;
    drive_motorway(&road, 600);
    assert_at_most(write_page("long.html", road.run), 20e6);
    assert_at_least(cycles_drawn, 400);
    hp_run_destroy(road.run);
}

/* The wall is the far half of one thin column; browser.py looks for it. */
TEST(a_wide_turned_grid_is_drawn) {
    enum { WIDE = 6000, HIGH = 400 };
    static uint8_t cells[HIGH][WIDE];
    for (int row = HIGH / 2; row < HIGH; row++) cells[row][301] = HP_CELL_OCCUPIED;
    for (int row = 0; row < 40; row++) memset(cells[row], HP_CELL_UNKNOWN, WIDE);
    motorway road;
    drive_motorway(&road, 1);
    road.scenario.map.grid = (hp_grid_def){.cells = cells[0],
                                           .columns = WIDE,
                                           .rows = HIGH,
                                           .resolution = 0.05,
                                           .origin = {20, -5},
                                           .yaw = HP_PI / 2};
    assert_at_most(write_page("grid.html", road.run), 4e5);
    hp_error error;
    assert_ok(hp_write_file("grid.svg", hp_write_svg, road.run, &error), &error);
    assert_contains(file_text("grid.svg"), "rotate(900000e-4)");
    assert_contains(file_text("grid.svg"), "data:image/png;base64,iVBORw0KGgo");
    hp_run_destroy(road.run);
}

static void write_log(void *file, const void *bytes, size_t count) {
    assert_int_equal(fwrite(bytes, 1, count, file), count);
}

/* Only a pilot's log can hold a rolling grid. Its one occupied cell is at (20.25, 6.25) for a
 * second, and then 10 m further east; browser.py replays the log and looks for it. */
TEST(a_rolling_grid_is_logged) {
    enum { SIDE = 40, STEPS_A_SECOND = 50 };
    static uint8_t cells[SIDE][SIDE];
    cells[32][20] = HP_CELL_OCCUPIED;
    FILE *file = fopen("rolling.hplog", "wb");
    assert_non_null(file);
    hp_state state = {.speed = 5};
    const hp_point path[] = {{0, 0}, {200, 0}};
    hp_pilot_def def = {
        .mission = {.start = state, .path = path, .path_count = 2, .cruise_speed = state.speed},
        .log = &(hp_log){.write = write_log, .user = file}};
    hp_pilot *pilot = NULL;
    hp_error error;
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
    for (int step = 0; step < 2 * STEPS_A_SECOND; step++) {
        hp_grid_def window = {.cells = cells[0],
                              .columns = SIDE,
                              .rows = SIDE,
                              .resolution = 0.5,
                              .origin = {step < STEPS_A_SECOND ? 10 : 20, -10}};
        assert_ok(hp_pilot_update_grid(pilot, &window, &error), &error);
        state.time = (double)step / STEPS_A_SECOND;
        state.x = state.speed * state.time;
        hp_pilot_step(pilot, &state, NULL, 0);
    }
    assert_int_equal(hp_pilot_get_status(pilot)->fallback_cycles, 0);
    hp_pilot_destroy(pilot);
    assert_int_equal(fclose(file), 0);
}

TEST(charts_make_a_page) {
    const double x[] = {0, 1, 2, 3};
    const hp_chart_line lines[] = {{"mean", x, (const double[]){9, 4, NAN, 2.5}, 4},
                                   {"best", x, (const double[]){7, 3, 2, 1.25}, 4}};
    const hp_chart charts[] = {{"Cost", NULL, NULL, lines, 2}, {"Nothing", "s", "m", NULL, 0}};
    hp_error error;
    hp_chart_page page = {"Learning", NULL, charts, 2};
    assert_ok(hp_write_file("charts.html", hp_write_charts, &page, &error), &error);
    assert_contains(file_text("charts.html"), "id=\"page\">eJ");
}

int main(void) {
    enter_scratch("pages");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(twenty_seconds_with_fifty_cars_stay_under_3_mb),
        cmocka_unit_test(ten_minutes_stay_under_20_mb),
        cmocka_unit_test(a_wide_turned_grid_is_drawn),
        cmocka_unit_test(a_rolling_grid_is_logged),
        cmocka_unit_test(charts_make_a_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
