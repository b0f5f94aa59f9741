#include "pilot/log_types.h"

#include <string.h>

/* The doubles of a struct, from one field to another. */
#define CODE_REALS(codec, item, first, last)                                                       \
    hp_code_reals(codec, &(item)->first,                                                           \
                  (int)(((char *)(&(item)->last + 1) - (char *)&(item)->first) / sizeof(double)))

void hp_code_point(hp_codec *codec, void *item) { hp_code_reals(codec, item, 2); }
static void code_segment(hp_codec *codec, void *item) { hp_code_reals(codec, item, 4); }

void hp_code_state(hp_codec *codec, void *item) {
    CODE_REALS(codec, (hp_state *)item, time, accel);
}

void hp_code_vehicle(hp_codec *codec, void *item) {
    hp_vehicle *vehicle = item;
    for (size_t i = 0; i + 1 < sizeof vehicle->name; i++) hp_code_byte(codec, &vehicle->name[i]);
    CODE_REALS(codec, vehicle, length, accel_lag);
    HP_CODE_FLAG(codec, vehicle->no_slip);
    HP_CODE_LONG(codec, vehicle->road_user);
}

/* ---- Settings: by name, so that a later version can read them ---- */

static bool is_named(const hp_setting *row, const char *group, const char *name) {
    return group && name && strcmp(row->group, group) == 0 && strcmp(row->name, name) == 0;
}

/* It is usually the row at `index`. */
static bool find_setting(const char *group, const char *name, int index, hp_setting *row) {
    if (hp_setting_at(index, row) && is_named(row, group, name)) return true;
    for (int i = 0; hp_setting_at(i, row); i++)
        if (is_named(row, group, name)) return true;
    return false;
}

void hp_code_settings(hp_codec *codec, void *item) {
    hp_setting row;
    int count = 0;
    while (hp_setting_at(count, &row)) count++;
    HP_CODE_INT(codec, count);
    if (hp_is_reading(codec)) hp_settings_default(item);
    for (int i = 0; i < count && !codec->failed; i++) {
        hp_setting named = {0};
        if (!hp_is_reading(codec) && hp_setting_at(i, &named))
            named.value = hp_settings_get(item, &named);
        hp_code_text(codec, &named.group);
        hp_code_text(codec, &named.name);
        hp_code_real(codec, &named.value);
        if (hp_is_reading(codec) && !codec->failed &&
            find_setting(named.group, named.name, i, &row))
            hp_settings_set(item, &row, named.value, NULL);
    }
}

/* ---- Missions ---- */

static void code_shape(hp_codec *codec, void *item) {
    hp_shape *shape = item;
    HP_CODE_LIST(codec, shape->points, shape->count, hp_code_point);
    CODE_REALS(codec, shape, center, radius);
}

static void code_range(hp_codec *codec, hp_range *range) {
    HP_CODE_FLAG(codec, range->set);
    CODE_REALS(codec, range, min, max);
}

static void code_goal(hp_codec *codec, void *item) {
    hp_goal *goal = item;
    HP_CODE_LIST(codec, goal->shapes, goal->shape_count, code_shape);
    HP_CODE_LIST(codec, goal->lanelets, goal->lanelet_count, hp_code_int);
    code_range(codec, &goal->time);
    code_range(codec, &goal->speed);
    code_range(codec, &goal->yaw);
}

void hp_code_mission(hp_codec *codec, void *item) {
    hp_mission *mission = item;
    hp_code_state(codec, &mission->start);
    HP_CODE_LIST(codec, mission->goals, mission->goal_count, code_goal);
    HP_CODE_LIST(codec, mission->vias, mission->via_count, hp_code_point);
    HP_CODE_LIST(codec, mission->path, mission->path_count, hp_code_point);
    HP_CODE_ARRAY(codec, mission->path_speeds, mission->path_count, hp_code_real);
    HP_CODE_INT(codec, mission->laps);
    hp_code_real(codec, &mission->cruise_speed);
}

/* ---- Obstacles ---- */

static void code_pose(hp_codec *codec, void *item) {
    CODE_REALS(codec, (hp_obstacle_pose *)item, time, width);
}

static void code_hypothesis(hp_codec *codec, void *item) {
    hp_hypothesis *hypothesis = item;
    hp_code_real(codec, &hypothesis->probability);
    HP_CODE_LIST(codec, hypothesis->poses, hypothesis->pose_count, code_pose);
    HP_CODE_FLAG(codec, hypothesis->leaves);
}

void hp_code_obstacle(hp_codec *codec, void *item) {
    hp_obstacle *obstacle = item;
    HP_CODE_LONG(codec, obstacle->id);
    HP_CODE_INT(codec, obstacle->type);
    CODE_REALS(codec, obstacle, pose, mass);
    HP_CODE_INT(codec, obstacle->hypothesis_count);
    /* The pilot refuses too many without looking at them. */
    const hp_hypothesis *hypotheses =
        obstacle->hypothesis_count <= HP_MAX_HYPOTHESES ? obstacle->hypotheses : NULL;
    HP_CODE_ARRAY(codec, hypotheses, obstacle->hypothesis_count, code_hypothesis);
    if (hp_is_reading(codec)) obstacle->hypotheses = hypotheses;
}

void hp_code_obstacle_and_future(hp_codec *codec, void *item) {
    hp_obstacle *obstacle = item;
    hp_code_obstacle(codec, obstacle);
    HP_CODE_LIST(codec, obstacle->future, obstacle->future_count, code_pose);
    HP_CODE_FLAG(codec, obstacle->leaves);
}

/* ---- Grids: in runs of equal cells ---- */

enum { LONGEST_RUN = UINT16_MAX };

static uint8_t cell_at(const hp_grid_def *def, const hp_grid *blocked, int index) {
    if (!blocked) return def->cells[index];
    hp_cell cell = {index % def->columns + 1, index / def->columns + 1};
    return hp_grid_is_free(blocked, cell) ? HP_CELL_FREE : HP_CELL_OCCUPIED;
}

static void write_runs(hp_codec *codec, const hp_grid_def *def, const hp_grid *blocked) {
    int count = def->columns * def->rows;
    for (int first = 0, next = 0; first < count; first = next) {
        uint8_t value = cell_at(def, blocked, first);
        while (next < count && next - first < LONGEST_RUN && cell_at(def, blocked, next) == value)
            next++;
        hp_code_bits(codec, value, 1);
        hp_code_bits(codec, (uint64_t)(next - first), 2);
    }
}

static const uint8_t *read_runs(hp_codec *codec, const hp_grid_def *def) {
    codec->failed |= hp_grid_check(def, NULL) != HP_OK;
    int count = codec->failed ? 0 : def->columns * def->rows;
    uint8_t *cells = HP_NEW(codec->arena, uint8_t, count);
    codec->failed |= !cells;
    for (int done = 0; cells && done < count && !codec->failed;) {
        int value = (int)hp_code_bits(codec, 0, 1);
        int run = (int)hp_code_bits(codec, 0, 2);
        codec->failed |= run == 0 || run > count - done;
        if (!codec->failed) memset(cells + done, value, (size_t)run);
        done += run;
    }
    return cells;
}

void hp_code_grid(hp_codec *codec, hp_grid_def *def, const hp_grid *blocked) {
    if (!hp_code_bits(codec, def->cells || blocked, 1)) return;
    HP_CODE_INT(codec, def->columns);
    HP_CODE_INT(codec, def->rows);
    CODE_REALS(codec, def, resolution, yaw);
    HP_CODE_FLAG(codec, def->unknown_is_free);
    if (hp_is_reading(codec))
        def->cells = read_runs(codec, def);
    else
        write_runs(codec, def, blocked);
}

/* ---- Maps ---- */

static void code_phase(hp_codec *codec, void *item) {
    hp_light_phase *phase = item;
    HP_CODE_INT(codec, phase->color);
    hp_code_real(codec, &phase->duration);
}

static void code_light(hp_codec *codec, void *item) {
    hp_light *light = item;
    HP_CODE_LIST(codec, light->phases, light->phase_count, code_phase);
    HP_CODE_INT(codec, light->turns);
    CODE_REALS(codec, light, offset, position);
    hp_code_text(codec, &light->name);
}

static void code_neighbor(hp_codec *codec, hp_neighbor *neighbor) {
    HP_CODE_INT(codec, neighbor->kind);
    HP_CODE_INT(codec, neighbor->lanelet);
}

/* All but its heights, whose count is the lanelet's. */
static void code_rules(hp_codec *codec, void *item) {
    hp_lanelet_rules *rules = item;
    HP_CODE_INT(codec, rules->left_marking);
    HP_CODE_INT(codec, rules->right_marking);
    HP_CODE_INT(codec, rules->kind);
    HP_CODE_INT(codec, rules->users);
    HP_CODE_INT(codec, rules->turn);
    HP_CODE_INT(codec, rules->priority);
    HP_CODE_FLAG(codec, rules->two_way);
    HP_CODE_FLAG(codec, rules->no_entry);
    HP_CODE_FLAG(codec, rules->ends_speed_limit);
    HP_CODE_FLAG(codec, rules->roundabout);
    HP_CODE_LIST(codec, rules->yields_to, rules->yield_count, hp_code_int);
}

static void code_lanelet(hp_codec *codec, void *item) {
    hp_lanelet *lanelet = item;
    HP_CODE_LONG(codec, lanelet->id);
    HP_CODE_LIST(codec, lanelet->left, lanelet->point_count, hp_code_point);
    HP_CODE_ARRAY(codec, lanelet->right, lanelet->point_count, hp_code_point);
    HP_CODE_ARRAY(codec, lanelet->center, lanelet->point_count, hp_code_point);
    HP_CODE_LIST(codec, lanelet->successors, lanelet->successor_count, hp_code_int);
    code_neighbor(codec, &lanelet->left_neighbor);
    code_neighbor(codec, &lanelet->right_neighbor);
    hp_code_real(codec, &lanelet->speed_limit);
    HP_CODE_LIST(codec, lanelet->lights, lanelet->light_count, hp_code_int);
    HP_CODE_FLAG(codec, lanelet->has_stop_line);
    HP_CODE_FLAG(codec, lanelet->not_for_cars);
    code_segment(codec, &lanelet->stop_line);
    HP_CODE_ARRAY(codec, lanelet->rules, 1, code_rules);
    hp_lanelet_rules *rules = (hp_lanelet_rules *)lanelet->rules;
    if (rules) HP_CODE_ARRAY(codec, rules->heights, lanelet->point_count, hp_code_real);
    hp_code_text(codec, &lanelet->name);
}

static void code_junction(hp_codec *codec, void *item) {
    hp_junction *junction = item;
    HP_CODE_LONG(codec, junction->id);
    HP_CODE_LIST(codec, junction->outline, junction->outline_count, hp_code_point);
    HP_CODE_LIST(codec, junction->lanelets, junction->lanelet_count, hp_code_int);
}

static void code_road(hp_codec *codec, hp_road *road) {
    HP_CODE_LIST(codec, road->points, road->point_count, hp_code_point);
    HP_CODE_FLAG(codec, road->closed);
    HP_CODE_ARRAY(codec, road->left_widths, road->point_count, hp_code_real);
    HP_CODE_ARRAY(codec, road->right_widths, road->point_count, hp_code_real);
    CODE_REALS(codec, road, left_width, right_width);
    HP_CODE_INT(codec, road->lane_count);
    HP_CODE_INT(codec, road->oncoming_count);
    hp_code_real(codec, &road->speed_limit);
    HP_CODE_INT(codec, road->center_marking);
    HP_CODE_INT(codec, road->lane_marking);
}

void hp_code_map(hp_codec *codec, hp_map_def *def, const hp_grid *blocked) {
    HP_CODE_LIST(codec, def->lanelets, def->lanelet_count, code_lanelet);
    HP_CODE_LIST(codec, def->lights, def->light_count, code_light);
    HP_CODE_LIST(codec, def->walls, def->wall_count, code_segment);
    code_road(codec, &def->road);
    hp_code_grid(codec, &def->grid, blocked);
    HP_CODE_LIST(codec, def->junctions, def->junction_count, code_junction);
    HP_CODE_FLAG(codec, def->left_hand_traffic);
}
