/* The node `hairpin`: see docs/ros.md. */
#include <stdio.h>
#include <sys/resource.h>

#include "control.h"
#include "planning.h"
#include "world/vehicle.h"

/* Hairpin's margins scale with the vehicle, but the errors of a real lidar and localiser do not. So
 * the defaults of route.margin and route.clearance are at least these, m. */
static const double least_margin = 0.1, least_clearance = 0.4;
static const double smallest_scale = 0.05; /* which keeps those within their ranges */

static shared node = {.options = {.map_frame = "map",
                                  .base_offset = NAN,
                                  .map_threshold = 65,
                                  .costmap_threshold = 100,
                                  .timeouts = {[SCAN] = 0.5, [OBSTACLES] = 1},
                                  .engaged = true,
                                  .stamped_twist = true,
                                  .goal_heading = true,
                                  .wait_for_map = true},
                      .exchange = {.lock = PTHREAD_MUTEX_INITIALIZER,
                                   .hold = "waiting for odom",
                                   .seen = {NAN, NAN, NAN}}};

#define FLAG(name, meaning)                                                                        \
    { #name, meaning, .flag = &node.options.name }
#define TEXT(name, meaning)                                                                        \
    { #name, meaning, .text = node.options.name }
#define NUMBER(name, field, low, high, meaning)                                                    \
    { name, meaning, .number = &node.options.field, .min = (low), .max = (high) }

static const ros_option own_options[] = {
    TEXT(planner, "Empty for the default"),
    TEXT(tracker, "Empty for the default"),
    TEXT(prediction, "lane or constant; empty for the default"),
    NUMBER("speed", speed, 0, 1000, "The cruising speed, m/s; 0 picks one"),
    TEXT(map_file, "Any map that Hairpin reads, in place of the topic"),
    TEXT(log_file, "Where to write the pilot's log, for hairpin replay"),
    TEXT(map_frame, "The frame to plan in"),
    NUMBER("base_offset", base_offset, -100, 100,
           "From the base frame forward to the centre of the body, m"),
    TEXT(scan_frame, "The lidar's frame, if /tf does not place it"),
    NUMBER("scan_x", scan_x, -100, 100, "Of that frame in the base frame, m"),
    NUMBER("scan_y", scan_y, -100, 100, "Of that frame in the base frame, m"),
    NUMBER("scan_yaw", scan_yaw, -7, 7, "Of that frame in the base frame, rad"),
    NUMBER("map_threshold", map_threshold, 1, 100, "A cell of the map is occupied from this value"),
    NUMBER("costmap_threshold", costmap_threshold, 1, 100, "The same, for the costmap"),
    FLAG(unknown_is_free, "The vehicle may drive on the map's unknown cells"),
    NUMBER("scan_timeout", timeouts[SCAN], 0, 1e9, "It brakes after this silence, s; 0 for never"),
    NUMBER("costmap_timeout", timeouts[COSTMAP], 0, 1e9, "The same, for the costmap"),
    NUMBER("obstacles_timeout", timeouts[OBSTACLES], 0, 1e9, "The same, for obstacles"),
    FLAG(wait_for_map, "It does not set off without a map"),
    FLAG(wait_for_scan, "It does not set off without a scan"),
    FLAG(goal_heading, "The vehicle arrives facing as the goal does"),
    FLAG(stamped_twist, "cmd_vel is a TwistStamped, and not a Twist"),
    FLAG(engaged, "It starts engaged")};

static const char *unless_empty(const char *text) { return text[0] ? text : NULL; }

static void widen_margins(hp_route_settings *route, double scale) {
    hp_settings defaults;
    hp_settings_default(&defaults);
    if (route->margin == defaults.route.margin)
        route->margin = hp_max(route->margin, least_margin / scale);
    if (route->clearance == defaults.route.clearance)
        route->clearance = hp_max(route->clearance, least_clearance / scale);
}

static void configure(ros_parameters *parameters) {
    options *given = &node.options;
    frames *tree = &node.exchange.frames;
    hp_error error;
    ros_read_options(parameters);
    ros_configure(parameters, &(hp_scenario){0},
                  (hp_run_options){.planner = unless_empty(given->planner),
                                   .tracker = unless_empty(given->tracker),
                                   .prediction = unless_empty(given->prediction)});
    node.vehicle = parameters->config.vehicle;
    widen_margins(&parameters->config.settings.route,
                  hp_max(hp_vehicle_scale(&node.vehicle), smallest_scale));
    node.control_period = parameters->config.settings.pilot.control_period;
    node.engaged = given->engaged;
    if (isnan(given->base_offset)) given->base_offset = node.vehicle.rear_axle;
    tree->map = given->map_frame;
    tree->length = node.vehicle.length;
    transform mount = transform_planar((hp_point){given->scan_x, given->scan_y}, given->scan_yaw);
    if (given->scan_frame[0])
        ros_require(frames_add_link(tree, NULL, given->scan_frame, &mount, &error), &error);
}

/* NULL if there is none. */
static hp_scenario *load_map_file(void) {
    hp_scenario *file = NULL;
    hp_error error;
    if (!node.options.map_file[0]) return NULL;
    ros_require(hp_scenario_load(node.options.map_file, NULL, &file, &error), &error);
    for (int i = 0; hp_scenario_warning(file, i); i++)
        ros_log(&node.node, true, hp_scenario_warning(file, i));
    return file;
}

/* Under a real-time policy, as from chrt, a thread yields only to one of a higher priority.
 * Otherwise it goes by niceness, which Linux keeps for each thread. */
static void lower_own_priority(void) {
    const int planning_niceness = 5; /* more than the other threads have */
    int policy = 0;
    struct sched_param priority;
    if (pthread_getschedparam(pthread_self(), &policy, &priority) == 0 &&
        priority.sched_priority > 1)
        pthread_setschedprio(pthread_self(), priority.sched_priority - 1);
    else
        setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + planning_niceness);
}

int main(int argc, const char *const *argv) {
    static ros_parameters parameters = {.node = &node.node,
                                        .options = own_options,
                                        .option_count = HP_COUNT(own_options),
                                        .speed = &node.options.speed};
    static planning planner = {.shared = &node, .parameters = &parameters};
    static control controller;
    pthread_t control_thread;
    ros_start(&node.node, "hairpin", argc, argv);
    configure(&parameters);
    hp_scenario *file = load_map_file();
    planning_open(&planner, file ? hp_scenario_map(file) : NULL);
    hp_scenario_destroy(file);
    control_open(&controller, &node);
    if (pthread_create(&control_thread, NULL, control_run, &controller) != 0)
        ros_fail("the control thread cannot be started");
    lower_own_priority();
    planning_run(&planner);
    pthread_join(control_thread, NULL);
    ros_close(&controller.inbox);
    bool is_logged = planning_close(&planner);
    ros_finish(&node.node);
    return is_logged ? 0 : 2;
}
