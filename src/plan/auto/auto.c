/* Planner `auto`: which stage plans. See docs/auto.md. */
#include "math/error.h"
#include "plan/auto/on_road.h"
#include "plan/draw.h"
#include "plan/registry.h"

typedef struct automatic {
    const hp_planner *main;
    void *main_state;
    void *spirals; /* the lattice's state; NULL off the road */
    hp_trajectory spare;
    int spirals_failed; /* cycles in a row */
    bool on_spirals;
} automatic;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    automatic *self = *memory = HP_NEW(arena, automatic, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    bool off_road = hp_corridor_is_off_road(setup->corridor);
    self->main = off_road ? &hp_freespace_planner : &hp_on_road_planner;
    HP_TRY(self->main->create(setup, arena, &self->main_state, error));
    return off_road ? HP_OK : hp_lattice_planner.create(setup, arena, &self->spirals, error);
}

static double horizon(const hp_settings *settings) {
    return hp_max(hp_on_road_planner.horizon(settings), hp_freespace_planner.horizon(settings));
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    enum { RETRY_PERIOD = 5 };
    automatic *self = memory;
    hp_plan_result result = self->main->plan(self->main_state, scene, trajectory);
    bool was_on_spirals = self->on_spirals;
    self->on_spirals = false;
    if (result.checked || !self->spirals) {
        self->spirals_failed = 0;
        return result;
    }
    /* Spirals reach poses that the steering law does not, but cost ten times as much. */
    if (self->spirals_failed++ % RETRY_PERIOD) return result;
    hp_plan_result spiral = hp_lattice_planner.plan(self->spirals, scene, &self->spare);
    if (!spiral.found) return result;
    if (!was_on_spirals) hp_tell(scene, "replan", "no variant is safe, but a spiral is");
    self->on_spirals = true;
    self->spirals_failed = 0;
    hp_trajectory_copy(trajectory, &self->spare);
    return spiral;
}

const hp_planner hp_auto_planner = {
    .name = "auto", .create = create, .horizon = horizon, .plan = plan};
