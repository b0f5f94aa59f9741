/* Planner `auto`: which stage plans. See docs/auto.md. */
#include "math/error.h"
#include "plan/auto/manoeuvre.h"
#include "plan/auto/on_road.h"
#include "plan/draw.h"
#include "plan/registry.h"

typedef struct automatic {
    const hp_planner *main; /* one of the two stages */
    void *main_state;
    void *off_road, *on_road; /* the states of the stages; NULL until they are needed */
    void *spirals;            /* the lattice's, with the road's stage */
    hp_manoeuvre manoeuvre;
    hp_trajectory spare;
    int spirals_failed; /* cycles in a row */
    bool on_spirals;
} automatic;

/* Makes the stage, or tells it of the change. */
static hp_status prepare(const hp_planner *stage, void **state, const hp_setup *setup,
                         hp_arena *arena, hp_error *error) {
    if (*state) return stage->renew ? stage->renew(*state, setup, arena, error) : HP_OK;
    void *made = NULL;
    HP_TRY(stage->create(setup, arena, &made, error));
    *state = made;
    return HP_OK;
}

static hp_status choose_stage(void *memory, const hp_setup *setup, hp_arena *arena,
                              hp_error *error) {
    automatic *self = memory;
    bool off_road = hp_corridor_is_off_road(setup->corridor);
    const hp_planner *stage = off_road ? &hp_freespace_planner : &hp_on_road_planner;
    void **state = off_road ? &self->off_road : &self->on_road;
    if (!off_road) HP_TRY(prepare(&hp_lattice_planner, &self->spirals, setup, arena, error));
    if (!off_road) HP_TRY(hp_manoeuvre_renew(&self->manoeuvre, setup, arena, error));
    HP_TRY(prepare(stage, state, setup, arena, error));
    self->manoeuvre.is_active &= !off_road;
    self->main = stage;
    self->main_state = *state;
    return HP_OK;
}

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    *memory = HP_NEW(arena, automatic, 1);
    return *memory ? choose_stage(*memory, setup, arena, error) : HP_OUT_OF_MEMORY(error);
}

static bool is_searching(const void *memory) {
    const automatic *self = memory;
    return hp_manoeuvre_is_searching(&self->manoeuvre) ||
           (self->main->is_searching && self->main->is_searching(self->main_state));
}

static double horizon(const hp_settings *settings) {
    return hp_max(hp_on_road_planner.horizon(settings), hp_freespace_planner.horizon(settings));
}

static hp_plan_result plan_on_road(automatic *self, const hp_scene *scene,
                                   hp_trajectory *trajectory) {
    enum { RETRY_PERIOD = 5 };
    hp_plan_result result = self->main->plan(self->main_state, scene, trajectory);
    bool was_on_spirals = self->on_spirals;
    self->on_spirals = false;
    if (result.checked) {
        self->spirals_failed = 0;
        return result;
    }
    /* Spirals reach poses that the steering law does not, but cost ten times as much. */
    if (self->spirals_failed++ % RETRY_PERIOD) return result;
    hp_plan_result spiral = hp_lattice_planner.plan(self->spirals, scene, &self->spare);
    if (!spiral.found) return result;
    if (!was_on_spirals) hp_tell(scene, "replan", "no refinement is safe, but a spiral is");
    self->on_spirals = true;
    self->spirals_failed = 0;
    hp_trajectory_copy(trajectory, &self->spare);
    return spiral;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    automatic *self = memory;
    if (self->main_state == self->off_road)
        return self->main->plan(self->main_state, scene, trajectory);
    hp_plan_result result;
    if (hp_manoeuvre_plan(&self->manoeuvre, scene, trajectory, &result)) return result;
    result = plan_on_road(self, scene, trajectory);
    hp_manoeuvre_consider(&self->manoeuvre, scene, hp_on_road_decision(self->on_road)->cornered_by);
    return result;
}

const hp_planner hp_auto_planner = {.name = "auto",
                                    .create = create,
                                    .horizon = horizon,
                                    .plan = plan,
                                    .renew = choose_stage,
                                    .is_searching = is_searching};
