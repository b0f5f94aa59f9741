/* A closed-loop drive on a map of streets.h, among road users who react to nobody. The pilot sees
 * only their present. Only tests that link the simulator can include it. */
#ifndef HP_TESTS_STREET_TRIP_H
#define HP_TESTS_STREET_TRIP_H

#include "support/drive.h"
#include "support/streets.h"

enum { MOST_USERS = 12, USER_POSES = 601 };
static const double POSE_PERIOD = 0.1;
static const double HALF_CAR = 2.254;

/* Starting speeds, m/s. */
#define EACH_SPEED(speed) for (int speed = 6; (speed) <= 14; (speed) += 4) // NOLINT(*-parentheses)

/* From time `at`, the speed changes at `accel` until it is `speed`. */
typedef struct speed_change {
    double at, accel, speed;
} speed_change;

static struct {
    hp_recorded_actor users[MOST_USERS];
    hp_obstacle_pose poses[MOST_USERS][USER_POSES];
    int user_count;
    const char *setting; /* "group.name=value" for the next drive, or NULL */
    hp_range goal_time;  /* likewise */
    hp_shape place;
    hp_goal goal;
    hp_scenario scenario;
    hp_run *run;
} street_trip;

/* It goes straight on. Gives its id. */
static inline int add_user_with(hp_obstacle_type type, hp_obstacle_pose pose,
                                const speed_change *changes, int change_count) {
    int id = street_trip.user_count++;
    for (int i = 0; i < USER_POSES; i++) {
        pose.time = i * POSE_PERIOD;
        street_trip.poses[id][i] = pose;
        double speed = pose.speed;
        for (int k = 0; k < change_count; k++) {
            double most = changes[k].accel * POSE_PERIOD;
            if (pose.time >= changes[k].at)
                speed = pose.speed + hp_clamp(changes[k].speed - pose.speed, -most, most);
        }
        pose.x += (pose.speed + speed) / 2 * POSE_PERIOD * cos(pose.yaw);
        pose.y += (pose.speed + speed) / 2 * POSE_PERIOD * sin(pose.yaw);
        pose.speed = speed;
    }
    street_trip.users[id] = (hp_recorded_actor){
        .id = id, .type = type, .poses = street_trip.poses[id], .pose_count = USER_POSES};
    return id;
}

static inline hp_obstacle_pose car_at(double x, double y, double yaw, double speed) {
    return (hp_obstacle_pose){0, x, y, yaw, speed, 4.5, 1.8};
}

static inline hp_obstacle_pose walker_at(double x, double y, double yaw, double speed) {
    return (hp_obstacle_pose){0, x, y, yaw, speed, 0.5, 0.5};
}

static inline int add_user(hp_obstacle_type type, hp_obstacle_pose pose) {
    return add_user_with(type, pose, NULL, 0);
}

/* A car that stands until `time`, and then drives off. */
static inline int add_waiting_car(double x, double y, double yaw, double time) {
    return add_user_with(HP_OBSTACLE_CAR, car_at(x, y, yaw, 0), &(speed_change){time, 2, 12}, 1);
}

/* Eastwards from a start to within 3 m of a point, cruising at 12 m/s or the start's speed. It uses
 * up the road users. The run holds until the next. */
static inline const hp_run *try_trip(double x, double y, double speed, hp_point to) {
    const char *settings[] = {"sim.max_duration=60", street_trip.setting};
    hp_run_options options = {
        .prediction = "lane", .settings = settings, .setting_count = street_trip.setting ? 2 : 1};
    hp_error error;
    hp_run_destroy(street_trip.run);
    street_trip.run = NULL;
    street_trip.place = (hp_shape){.center = to, .radius = 3};
    street_trip.goal =
        (hp_goal){.shapes = &street_trip.place, .shape_count = 1, .time = street_trip.goal_time};
    street_trip.scenario = (hp_scenario){.name = "streets",
                                         .map = streets.def,
                                         .mission = {.start = {.x = x, .y = y, .speed = speed},
                                                     .goals = &street_trip.goal,
                                                     .goal_count = 1,
                                                     .cruise_speed = hp_max(speed, 12)},
                                         .recorded = street_trip.users,
                                         .recorded_count = street_trip.user_count};
    street_trip.user_count = 0;
    street_trip.setting = NULL;
    street_trip.goal_time.set = false;
    assert_ok(hp_run_create(&street_trip.scenario, &options, &street_trip.run, &error), &error);
    return street_trip.run;
}

static inline void assert_lawful(const hp_run *run) {
#define HP_VIOLATION(constant, name, event)                                                        \
    if (run->summary.violations[HP_VIOLATION_##constant])                                          \
        fail_msg("%s at %.1f s", event, event_time(run, event));
#include "sim/violations/kinds.def"
#undef HP_VIOLATION
}

/* It arrives by the planner alone, breaks no rule, and never brakes hard. */
static inline const hp_run *make_trip(double x, double y, double speed, hp_point to) {
    const hp_run *run = try_trip(x, y, speed, to);
    if (run->summary.outcome != HP_OUTCOME_GOAL) fail_msg("%s", run->summary.reason);
    assert_lawful(run);
    assert_int_equal(run->summary.fallback_cycles, 0);
    assert_at_most(run->summary.max_decel, 4);
    return run;
}

static inline void assert_event(const hp_run *run, const char *kind, const char *reason) {
    for (int i = 0; i < run->event_count; i++)
        if (strcmp(run->events[i].kind, kind) == 0 && strstr(run->events[i].reason, reason)) return;
    fail_msg("no event of the kind '%s' says: %s", kind, reason);
}

static inline void assert_decided(const hp_run *run, const char *reason) {
    assert_event(run, "decision", reason);
}

/* The first sample with the front bumper past x, or else the last. */
static inline const hp_sample *passing(const hp_run *run, double x) {
    int i = 0;
    while (i < run->sample_count - 1 && run->samples[i].x + HALF_CAR < x) i++;
    return &run->samples[i];
}

/* While the front bumper is between two values of x. */
static inline double least_speed(const hp_run *run, double from, double to) {
    double least = INFINITY;
    for (const hp_sample *it = passing(run, from); it <= passing(run, to); it++)
        least = hp_min(least, it->speed);
    return least;
}

/* The furthest that the centre gets to one side: 1 is north. */
static inline double furthest_y(const hp_run *run, int side) {
    double most = -INFINITY;
    for (int i = 0; i < run->sample_count; i++) most = hp_max(most, side * run->samples[i].y);
    return side * most;
}

#endif
