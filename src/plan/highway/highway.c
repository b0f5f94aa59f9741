/* Planner `highway`: Kim's lane choice, speed search and particle swarm, in turn. */
#include "plan/highway/highway.h"

#include "math/error.h"
#include "plan/draw.h"
#include "plan/registry.h"

/* Seconds between cycles, after which the last plan is forgotten. */
static const double longest_pause = 1.5;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    hp_highway *self = *memory = HP_NEW(arena, hp_highway, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    const hp_settings *settings = setup->settings;
    self->long_term.cars = HP_NEW(arena, hp_highway_car, hp_prediction_capacity(settings));
    self->search = hp_speed_search_create((hp_speed_method)settings->highway.search, arena);
    return hp_swarm_init(&self->swarm, setup, arena) ? HP_OK : HP_OUT_OF_MEMORY(error);
}

static double horizon(const hp_settings *settings) { return settings->highway.layers; }

/* Carries the last cycle's path and speed profile over to this start. */
static void recall(hp_highway *self, const hp_scene *scene) {
    int steps = scene->setup->settings->highway.layers;
    double elapsed = scene->start.time - self->time;
    bool continues =
        self->path.count > 0 && scene->previous && elapsed >= 0 && elapsed < longest_pause;
    if (!continues) {
        const hp_section *section = hp_corridor_section(scene->setup->corridor, scene->frenet.s);
        double lane = section->lane_center[hp_section_lane(section, scene->frenet.d)];
        self->path = (hp_lane_path){.nodes = {{0, lane}}, .count = 1};
    }
    for (int i = 0; i < self->path.count && continues; i++) {
        self->path.nodes[i].s -= scene->frenet.s - scene->frenet_shift.s - self->origin;
        self->path.nodes[i].d += scene->frenet_shift.d;
    }
    for (int k = 0; k < HP_SAMPLES; k++) {
        double time = k * HP_SAMPLE_TIME;
        self->long_term.expected[k] =
            continues ? hp_speed_profile_distance(&self->profile, steps, elapsed + time) -
                            hp_speed_profile_distance(&self->profile, steps, elapsed)
                      : hp_max(scene->start.speed, 0) * time;
    }
    self->time = scene->start.time;
    self->origin = scene->frenet.s;
}

static void draw_diagram(const hp_highway *self, const hp_scene *scene) {
    const hp_speed_problem *problem = &self->problem;
    hp_point points[HP_SAMPLES];
    hp_mark mark = {"overlaps", HP_MARK_AREA, HP_VIEW_DISTANCE_TIME, points, 4, .tag = "overlap"};
    for (int i = 0; i < problem->step_count; i++) {
        for (int j = 0; j < problem->steps[i].count; j++) {
            const hp_overlap *area = &problem->steps[i].overlaps[j];
            for (int end = 0; end < 2; end++) {
                points[end] = (hp_point){i + area->time[end], area->low[end]};
                points[3 - end] = (hp_point){i + area->time[end], area->high[end]};
            }
            hp_draw(scene, &mark);
        }
    }
    mark =
        (hp_mark){"speed profile", HP_MARK_LINE, HP_VIEW_DISTANCE_TIME, points, .tag = "profile"};
    for (double time = 0; mark.point_count <= 2 * problem->step_count; mark.point_count++) {
        time = mark.point_count * HP_SAMPLE_TIME;
        points[mark.point_count] =
            (hp_point){time, hp_speed_profile_distance(&self->profile, problem->step_count, time)};
    }
    hp_draw(scene, &mark);
    mark = (hp_mark){"jump points", HP_MARK_POINTS, HP_VIEW_DISTANCE_TIME, points,
                     .tag = "jump point"};
    for (int i = 0; i <= problem->step_count; i++)
        if (self->profile.jump_point[i])
            points[mark.point_count++] = (hp_point){i, self->profile.states[i].s};
    hp_draw(scene, &mark);
}

static void draw_path(const hp_highway *self, const hp_scene *scene) {
    hp_point points[HP_PATH_NODES];
    for (int i = 0; i < self->path.count; i++)
        points[i] = hp_reference_to_world(
            &scene->setup->corridor->line,
            (hp_frenet_point){scene->frenet.s + self->path.nodes[i].s, self->path.nodes[i].d});
    hp_draw(scene, &(hp_mark){.layer = "lane path",
                              .points = points,
                              .point_count = self->path.count,
                              .tag = "chosen"});
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    hp_highway *self = memory;
    hp_long_term *long_term = &self->long_term;
    bool was_braking = self->profile.emergency;
    long_term->scene = scene;
    long_term->behavior = hp_decide(scene);
    recall(self, scene);
    hp_long_term_find_cars(long_term);
    hp_choose_lanes(long_term, &self->path);
    hp_pose_speed_problem(long_term, &self->path, &self->problem);
    hp_speed_search_run(self->search, &self->problem, &self->profile);
    if (self->profile.emergency && !was_braking)
        hp_tell(scene, "hard braking", "no profile of ordinary accelerations keeps the margin");
    if (hp_drawing(scene)) {
        draw_path(self, scene);
        draw_diagram(self, scene);
    }
    hp_swarm_resample(&self->swarm, long_term, &self->path, &self->profile);
    if (!hp_swarm_optimize(&self->swarm, scene))
        return (hp_plan_result){false, false, "no steering sequence is clear and within the grip"};
    hp_swarm_trajectory(&self->swarm, scene, trajectory);
    const char *reason = long_term->behavior.stop_reason;
    if (!reason && self->profile.states[self->problem.step_count].s < scene->setup->scale)
        reason = "the lane is blocked";
    return (hp_plan_result){true, false, reason};
}

const hp_planner hp_highway_planner = {
    .name = "highway", .create = create, .horizon = horizon, .plan = plan};
