#include "pilot/carry_over.h"

#include <string.h>

#include "math/error.h"

/* How far perception may move a lane's end or a light between two maps, m. */
static const double same_place = 2;

static bool is_same_lane(const hp_map *from, const hp_map *to, int index) {
    if (index >= to->lane_count) return false;
    const hp_lane *a = &from->lanes[index];
    const hp_lane *b = &to->lanes[index];
    return a->def.id == b->def.id && hp_distance(a->center[0], b->center[0]) < same_place &&
           hp_distance(a->center[a->def.point_count - 1], b->center[b->def.point_count - 1]) <
               same_place;
}

static hp_shape outline_of(const hp_lanelet *lanelet, hp_arena *arena) {
    int count = 2 * lanelet->point_count;
    hp_point *points = HP_NEW(arena, hp_point, count);
    for (int i = 0; points && i < lanelet->point_count; i++) {
        points[i] = lanelet->right[i];
        points[count - 1 - i] = lanelet->left[i];
    }
    return (hp_shape){.points = points, .count = count};
}

static void carry_goal(hp_goal *goal, const hp_map *from, const hp_map *to, hp_arena *arena) {
    hp_shape *shapes = HP_NEW(arena, hp_shape, goal->shape_count + goal->lanelet_count);
    int *lanelets = HP_NEW(arena, int, goal->lanelet_count);
    if (!shapes || !lanelets) return;
    for (int i = 0; i < goal->shape_count; i++) shapes[i] = goal->shapes[i];
    int kept = 0;
    for (int i = 0; i < goal->lanelet_count; i++) {
        int lane = goal->lanelets[i];
        if (is_same_lane(from, to, lane))
            lanelets[kept++] = lane;
        else
            shapes[goal->shape_count++] = outline_of(&from->lanes[lane].def, arena);
    }
    goal->shapes = shapes;
    goal->lanelets = lanelets;
    goal->lanelet_count = kept;
}

bool hp_carry_goals(hp_mission *mission, const hp_map *from, const hp_map *to, hp_arena *arena) {
    hp_goal *goals = HP_COPY(arena, hp_goal, mission->goals, mission->goal_count);
    for (int i = 0; goals && i < mission->goal_count; i++) carry_goal(&goals[i], from, to, arena);
    mission->goals = goals;
    return !arena->failed;
}

void hp_carry_lights(const hp_map *from, const hp_light_report *reports, const hp_map *to,
                     hp_light_report *carried) {
    for (int i = 0; i < hp_mini(from->light_count, to->light_count); i++)
        if (hp_distance(from->lights[i].position, to->lights[i].position) < same_place)
            carried[i] = reports[i];
}

/* ---- Settings ---- */

/* Besides those that set how far ahead the planner wants predictions. NULL is a whole group. */
static const struct {
    const char *group, *name;
} fixed_settings[] = {{"pilot", "control_period"},
                      {"pilot", "max_obstacles"},
                      {"guard", "horizon"},
                      {"mpc", "steps"},
                      {"mpc", "step"},
                      {"highway", "search"},
                      {"highway", "particles"},
                      {"route", "max_nodes"},
                      {"automatic", "beam"},
                      {"automatic", "wide_beam"},
                      {"train", NULL}};

static bool is_listed(const hp_setting *row) {
    for (int i = 0; i < HP_COUNT(fixed_settings); i++)
        if (strcmp(row->group, fixed_settings[i].group) == 0 &&
            (!fixed_settings[i].name || strcmp(row->name, fixed_settings[i].name) == 0))
            return true;
    return false;
}

static bool moves_horizon(const hp_settings *old, const hp_setting *row, double value,
                          const hp_planner *planner) {
    if (!planner->horizon) return false;
    hp_settings trial = *old;
    hp_settings_set(&trial, row, value, NULL);
    return planner->horizon(&trial) != planner->horizon(old);
}

hp_status hp_check_fixed_settings(const hp_settings *old, const hp_settings *settings,
                                  const hp_planner *planner, hp_error *error) {
    hp_setting row;
    for (int i = 0; hp_setting_at(i, &row); i++) {
        double value = hp_settings_get(settings, &row);
        if (value != hp_settings_get(old, &row) &&
            (is_listed(&row) || moves_horizon(old, &row, value, planner)))
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "%s.%s sizes the pilot's memory, so it cannot change once the pilot "
                           "has been created",
                           row.group, row.name);
    }
    return HP_OK;
}
