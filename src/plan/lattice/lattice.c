/* Planner `lattice`: Li 2.1, with several speed profiles a path and moving obstacles. */
#include "math/error.h"
#include "plan/draw.h"
#include "plan/guard/guard.h"
#include "plan/lattice/sampling.h"
#include "plan/registry.h"

/* Costs this close are equal, so that rounding does not decide. */
static const float cost_tie = 1e-3F;

typedef struct lattice {
    hp_spiral_table table;
    hp_candidate_set set;
    double last_speed;
} lattice;

hp_candidate_set *hp_lattice_candidates(void *planner) { return &((lattice *)planner)->set; }

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    lattice *self = *memory = HP_NEW(arena, lattice, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    hp_spiral_table_fill(&self->table);
    self->last_speed = setup->mission->start.speed;
    return HP_OK;
}

static double horizon(const hp_settings *settings) { return settings->lattice.horizon; }

static void trace(const hp_candidate_set *set, const hp_scene *scene, int profile, int path,
                  hp_trajectory *trajectory) {
    HP_PICK_KERNEL(hp_candidates_trace, scene->setup->isa)(set, profile, path, trajectory);
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        hp_waypoint *point = &trajectory->points[i];
        hp_point position = hp_from_frame(&scene->prediction->frame, hp_waypoint_position(point));
        point->x = position.x;
        point->y = position.y;
        point->time += scene->start.time;
        point->yaw += scene->start.yaw;
    }
    hp_trajectory_derive(trajectory, set->vehicle);
}

/* Each path up to its first obstruction, with the cost of its best profile. */
static void draw_paths(const hp_candidate_set *set, const hp_scene *scene) {
    static const char *const reasons[] = {NULL, "no spiral", "too sharp", "off the road",
                                          "collides"};
    for (int path = 0; path < set->path_count; path++) {
        int best = 0;
        for (int profile = 1; profile < set->profile_count; profile++)
            if (set->costs[profile][path] < set->costs[best][path]) best = profile;
        hp_point points[HP_LATTICE_STATIONS];
        int count =
            (int)hp_clamp(set->paths.free[path] / set->station_spacing + 2, 2, HP_LATTICE_STATIONS);
        for (int i = 0; i < count; i++)
            points[i] =
                hp_from_frame(&scene->prediction->frame,
                              (hp_point){set->stations[path][i].x, set->stations[path][i].y});
        hp_draw(scene, &(hp_mark){.layer = "candidates",
                                  .points = points,
                                  .point_count = count,
                                  .tag = reasons[set->rejections[best][path]],
                                  .value = set->costs[best][path]});
    }
}

/* Li (18). False when no candidate is left. */
static bool cheapest(const hp_candidate_set *set, int *profile, int *path) {
    float least = INFINITY;
    for (int i = 0; i < set->profile_count; i++) {
        for (int j = 0; j < set->path_count; j++) {
            if (!(set->costs[i][j] < least - cost_tie)) continue;
            least = set->costs[i][j];
            *profile = i;
            *path = j;
        }
    }
    return least < INFINITY;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    enum { ATTEMPTS = 48 };
    lattice *self = memory;
    hp_candidate_set *set = &self->set;
    hp_behavior behavior = hp_decide(scene);
    hp_candidates_sample(set, scene, &behavior, &self->table, self->last_speed);
    HP_PICK_KERNEL(hp_candidates_lay_paths, scene->setup->isa)(set);
    HP_PICK_KERNEL(hp_candidates_evaluate, scene->setup->isa)(set);
    if (hp_drawing(scene)) draw_paths(set, scene);
    /* The kernels' road is approximate, so the exact check has the last word. */
    for (int attempt = 0, profile = 0, path = 0;
         attempt < ATTEMPTS && cheapest(set, &profile, &path); attempt++) {
        trace(set, scene, profile, path, trajectory);
        if (hp_guard_check(scene, trajectory).fault == HP_FAULT_NONE) {
            self->last_speed = set->profiles[profile].speed;
            bool blocked = set->paths.stop[path] < set->vehicle->length;
            return (hp_plan_result){true, true,
                                    blocked && !behavior.stop_reason ? "the way is blocked"
                                                                     : behavior.stop_reason};
        }
        set->costs[profile][path] = INFINITY;
    }
    return (hp_plan_result){false, false,
                            "every candidate collides, leaves the road or is too sharp"};
}

const hp_planner hp_lattice_planner = {
    .name = "lattice", .create = create, .horizon = horizon, .plan = plan};
