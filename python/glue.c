/* What the Python package needs beyond the public API. Only that package calls these. */
#include <math.h>

#include "../cli/inputs.h"
#include "io/output.h"
#include "io/pilot_log.h"
#include "io/setting_text.h"
#include "io/text.h"
#include "io/vehicle_edit.h"
#include "math/error.h"
#include "report/report.h"
#include "run/config.h"
#include "world/map.h"

HP_API hp_status hp_py_assign(hp_settings *settings, const char *assignment, hp_error *error);
HP_API hp_status hp_py_vehicle(const char *name, hp_vehicle *vehicle, hp_error *error);
HP_API hp_status hp_py_choices(const hp_scenario *scenario, hp_vehicle *vehicle,
                               hp_settings *settings, hp_error *error);
HP_API hp_status hp_py_prediction(const char *name, int *mode, hp_error *error);
HP_API hp_status hp_py_write_page(const hp_run *run, const char *path, bool still, hp_error *error);
HP_API hp_status hp_py_find_inputs(char *folder, void (*found)(const char *), hp_error *error);

/* hp_vehicle_edit_apply, for `count` texts that are keys and values by turns. */
HP_API hp_status hp_py_derive_vehicle(const char *const *pairs, int count, bool is_default,
                                      hp_vehicle *vehicle, hp_error *error);

HP_API bool hp_py_looks_like_degrees(double yaw);

/* The map's own copy of what it was made from. */
HP_API const hp_map_def *hp_py_map_def(const hp_map *map);

/* For a scenario that was read from a temporary file. `map` may be NULL, and else outlives it. */
HP_API hp_status hp_py_finish_scenario(hp_scenario *scenario, const hp_map *map, bool has_start,
                                       hp_error *error);

HP_API hp_status hp_py_open_log(const char *path, hp_log *log, hp_error *error);
HP_API hp_status hp_py_close_log(const char *path, hp_log *log, hp_error *error);

/* For hp_run_options.proceed. It spares a run from taking the GIL at every cycle. */
HP_API bool hp_py_proceed(void *cancelled, double time);

/* From rows of hairpin.Obstacle's first `columns` fields. A bad row becomes an obstacle that the
 * pilot takes for bad. Gives how many came before the first. */
HP_API int hp_py_fill_obstacles(const double *rows, int count, int columns, double time,
                                hp_obstacle *obstacles);

hp_status hp_py_assign(hp_settings *settings, const char *assignment, hp_error *error) {
    return hp_settings_assign(settings, assignment, error);
}

hp_status hp_py_vehicle(const char *name, hp_vehicle *vehicle, hp_error *error) {
    return hp_choose_vehicle(name, vehicle, error);
}

hp_status hp_py_choices(const hp_scenario *scenario, hp_vehicle *vehicle, hp_settings *settings,
                        hp_error *error) {
    hp_run_config config;
    HP_TRY(hp_merge_choices(scenario, &(hp_run_options){0}, &config, error));
    *vehicle = config.vehicle;
    *settings = config.settings;
    return HP_OK;
}

hp_status hp_py_prediction(const char *name, int *mode, hp_error *error) {
    return hp_find_name("prediction", name, hp_prediction_name, mode, error);
}

hp_status hp_py_write_page(const hp_run *run, const char *path, bool still, hp_error *error) {
    return hp_write_file(path, still ? hp_write_svg : hp_write_report, run, error);
}

hp_status hp_py_find_inputs(char *folder, void (*found)(const char *), hp_error *error) {
    hp_results results = {0};
    hp_status status = cli_find_inputs(&folder, 1, false, &results, error);
    for (int i = 0; status == HP_OK && i < results.count; i++) found(results.rows[i].input);
    cli_free_inputs(&results);
    return status;
}

hp_status hp_py_derive_vehicle(const char *const *pairs, int count, bool is_default,
                               hp_vehicle *vehicle, hp_error *error) {
    hp_vehicle_edit edit = {0};
    for (int i = 0; i + 1 < count; i += 2)
        HP_TRY(hp_vehicle_edit_set(&edit, pairs[i], pairs[i + 1], error));
    return hp_vehicle_edit_apply(&edit, is_default, vehicle, error);
}

bool hp_py_looks_like_degrees(double yaw) { return hp_looks_like_degrees(yaw); }

const hp_map_def *hp_py_map_def(const hp_map *map) { return &map->def; }

hp_status hp_py_finish_scenario(hp_scenario *scenario, const hp_map *map, bool has_start,
                                hp_error *error) {
    scenario->path = NULL;
    if (!map) return HP_OK;
    scenario->map = map->def;
    scenario->needs_start = !has_start;
    scenario->needs_goal &= map->lane_count == 0;
    if (map->grid.columns == 0) return HP_OK;
    hp_grid_def *grid = &scenario->map.grid;
    uint8_t *cells = HP_NEW(&scenario->arena, uint8_t, grid->columns * grid->rows);
    if (!cells) return HP_OUT_OF_MEMORY(error);
    for (int y = 0; y < grid->rows; y++)
        for (int x = 0; x < grid->columns; x++)
            cells[y * grid->columns + x] = hp_grid_is_free(&map->grid, (hp_cell){x + 1, y + 1})
                                               ? HP_CELL_FREE
                                               : HP_CELL_OCCUPIED;
    grid->cells = cells;
    return HP_OK;
}

hp_status hp_py_open_log(const char *path, hp_log *log, hp_error *error) {
    return hp_log_file_open(path, log, error);
}

hp_status hp_py_close_log(const char *path, hp_log *log, hp_error *error) {
    return hp_log_file_close(path, log, error);
}

bool hp_py_proceed(void *cancelled, double time) {
    (void)time;
    return !__atomic_load_n((bool *)cancelled, __ATOMIC_RELAXED);
}

static bool is_whole(double value, double low, double high) {
    return value >= low && value <= high && value == floor(value);
}

int hp_py_fill_obstacles(const double *rows, int count, int columns, double time,
                         hp_obstacle *obstacles) {
    enum { ID, X, Y, YAW, SPEED, LENGTH, WIDTH, TYPE, ACCEL, YAW_RATE, MASS, COLUMNS };
    int sound = count;
    for (int i = 0; i < count; i++, rows += columns) {
        double row[COLUMNS] = {0};
        double sum = 0;
        for (int k = 0; k < columns && k < COLUMNS; k++) sum += row[k] = rows[k];
        bool has_id = is_whole(row[ID], -0x1p53, 0x1p53);
        if (!isfinite(sum) || !has_id || row[LENGTH] <= 0 || row[WIDTH] <= 0 ||
            !is_whole(row[TYPE], 0, HP_OBSTACLE_FIXED)) {
            obstacles[i] = (hp_obstacle){.id = has_id ? (int64_t)row[ID] : -1, .pose = {.x = NAN}};
            if (i < sound) sound = i;
            continue;
        }
        obstacles[i] = (hp_obstacle){
            .id = (int64_t)row[ID],
            .type = (hp_obstacle_type)row[TYPE],
            .pose = {time, row[X], row[Y], row[YAW], row[SPEED], row[LENGTH], row[WIDTH]},
            .accel = row[ACCEL],
            .yaw_rate = row[YAW_RATE],
            .mass = row[MASS]};
    }
    return sound;
}
