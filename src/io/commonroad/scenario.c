#include <string.h>

#include "io/commonroad.h"
#include "io/commonroad/parts.h"
#include "io/limits.h"
#include "io/road_signs.h"

static hp_goal read_goal(hp_cr *reader, const hp_xml *element) {
    const hp_xml *position = hp_xml_child(element, "position");
    hp_occupancy area = hp_cr_shapes(reader, position);
    int *lanelets = HP_CR_NEW(reader, int, hp_xml_count(position, "lanelet"));
    hp_goal goal = {.shapes = area.shapes, .shape_count = area.shape_count, .lanelets = lanelets};
    HP_XML_EACH (reference, lanelets ? position : NULL, "lanelet")
        lanelets[goal.lanelet_count++] = hp_cr_lanelet(reader, reference);
    goal.time = hp_cr_time(reader, element);
    goal.speed = hp_cr_range(reader, element, "velocity");
    goal.yaw = hp_cr_range(reader, element, "orientation");
    return goal;
}

static void drive_as_long_as_recorded(hp_cr *reader, const hp_xml *problem, hp_goal *goal) {
    hp_scenario *scenario = reader->scenario;
    double end = scenario->mission.start.time;
    for (int i = 0; i < scenario->recorded_count; i++)
        end = hp_max(end, reader->actors[i].poses[reader->actors[i].pose_count - 1].time);
    scenario->needs_goal = end == scenario->mission.start.time;
    if (scenario->needs_goal) return;
    *goal = (hp_goal){.time = {true, end, end}};
    scenario->mission.goal_count = 1;
    hp_scenario_warn(scenario,
                     "%s:%d: the planning problem has no goal, so it lasts until the recording "
                     "ends, at %g s",
                     reader->file->path, problem->line, end);
}

/* The tolerances allow for the rounding of converters. Any other overlap is a real one. */
static bool starts_as(const hp_recorded_actor *actor, const hp_state *start, double time_step) {
    const double distance = 0.1; /* m */
    const double angle = 0.05;   /* rad */
    for (int i = 0; actor->pose_count > 1 && i < actor->pose_count; i++) {
        const hp_obstacle_pose *pose = &actor->poses[i];
        if (fabs(pose->time - start->time) < time_step / 2)
            return hypot(pose->x - start->x, pose->y - start->y) < distance &&
                   fabs(hp_wrap_angle(pose->yaw - start->yaw)) < angle;
    }
    return false;
}

/* Files converted from recordings keep the vehicle that the planning problem was made from. */
static void leave_out_own_recording(hp_cr *reader) {
    hp_scenario *scenario = reader->scenario;
    for (int i = 0; i < scenario->recorded_count; i++) {
        hp_recorded_actor *actor = &reader->actors[i];
        if (!starts_as(actor, &scenario->mission.start, scenario->commonroad.time_step)) continue;
        hp_scenario_warn(scenario,
                         "%s: obstacle %lld is at exactly the start, so it is taken for the "
                         "vehicle's own recording and left out",
                         reader->file->path, (long long)actor->id);
        hp_cr_leave_out(reader, i);
        return;
    }
}

static void read_problem(hp_cr *reader, const hp_xml *problem) {
    hp_scenario *scenario = reader->scenario;
    hp_xml_file *file = reader->file;
    const hp_xml *start = hp_xml_need(file, problem, "initialState");
    hp_point position =
        hp_cr_point(reader, hp_xml_need(file, hp_xml_need(file, start, "position"), "point"));
    hp_xml_need(file, start, "orientation");
    hp_goal *goals = HP_CR_NEW(reader, hp_goal, hp_xml_count(problem, "goalState") + 1);
    scenario->commonroad.problem_id = (int64_t)hp_xml_number_attribute(file, problem, "id");
    scenario->mission =
        (hp_mission){.start = {.time = hp_cr_time(reader, start).min,
                               .x = position.x,
                               .y = position.y,
                               .yaw = hp_cr_middle(hp_cr_range(reader, start, "orientation")),
                               .speed = hp_cr_middle(hp_cr_range(reader, start, "velocity"))},
                     .goals = goals};
    if (fabs(scenario->mission.start.time) > HP_LATEST)
        hp_xml_fail(file, start, "must be within a day of 0, in", "time");
    HP_XML_EACH (goal, goals ? problem : NULL, "goalState")
        if (goal->first) goals[scenario->mission.goal_count++] = read_goal(reader, goal);
    if (goals && scenario->mission.goal_count == 0)
        drive_as_long_as_recorded(reader, problem, goals);
    leave_out_own_recording(reader);
}

static void choose_problem(hp_cr *reader, const hp_load_options *options) {
    hp_scenario *scenario = reader->scenario;
    const hp_xml *root = reader->file->root;
    int64_t *ids = HP_CR_NEW(reader, int64_t, hp_xml_count(root, "planningProblem"));
    const hp_xml *chosen = NULL;
    HP_XML_EACH (problem, ids ? root : NULL, "planningProblem") {
        int64_t id = (int64_t)hp_cr_id(reader->file, problem);
        ids[scenario->commonroad.problem_count++] = id;
        if (!chosen && (!options->has_problem || id == options->problem)) chosen = problem;
    }
    scenario->commonroad.problem_ids = ids;
    if (options->has_ego && reader->file->status == HP_OK && !scenario->arena.failed)
        hp_cr_take_place_of(reader, options->ego);
    else if (chosen)
        read_problem(reader, chosen);
    else if (options->has_problem)
        hp_xml_fail(reader->file, root, "has no such", "planningProblem");
    else
        scenario->needs_start = scenario->needs_goal = true;
}

static void read_header(hp_cr *reader) {
    hp_scenario *scenario = reader->scenario;
    hp_xml_file *file = reader->file;
    const hp_xml *root = file->root;
    const char *version = hp_xml_attribute(root, "commonRoadVersion");
    const char *id = hp_xml_attribute(root, "benchmarkID");
    if (strcmp(version, "2018b") != 0 && strcmp(version, "2020a") != 0)
        hp_xml_fail(file, root, "needs a commonRoadVersion of 2018b or 2020a, not", version);
    if (strpbrk(id, "<&\"")) hp_xml_fail(file, root, "has markup in its benchmarkID", id);
    scenario->commonroad.version = HP_COPY(&scenario->arena, char, version, strlen(version) + 1);
    scenario->commonroad.benchmark_id = HP_COPY(&scenario->arena, char, id, strlen(id) + 1);
    scenario->commonroad.time_step = hp_xml_number_attribute(file, root, "timeStepSize");
    if (scenario->commonroad.time_step < 1e-3)
        hp_xml_fail(file, root, "needs 0.001 s or more as its", "timeStepSize");
    if (!*id)
        hp_scenario_warn(scenario,
                         "%s:%d: there is no benchmarkID, so solution.xml will name no scenario, "
                         "and CommonRoad's checker will refuse it",
                         file->path, root->line);
    char country[4];
    snprintf(country, sizeof country, "%.3s", strncmp(id, "C-", 2) == 0 ? id + 2 : id);
    scenario->map.left_hand_traffic = strlen(country) == 3 && hp_country_drives_on_left(country);
}

void hp_read_commonroad(hp_xml_file *file, const hp_load_options *options, hp_scenario *scenario) {
    hp_cr reader = {.file = file, .scenario = scenario};
    read_header(&reader);
    hp_cr_read_network(&reader);
    hp_cr_read_obstacles(&reader);
    hp_cr_warn_of_unknown_elements(&reader);
    if (!reader.warned) hp_scenario_warn_of_ignored(scenario, file->path);
    choose_problem(&reader, options);
}
