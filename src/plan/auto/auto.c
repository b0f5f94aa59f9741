/* Planner `auto`: which stage plans. See docs/auto.md. */
#include "math/error.h"
#include "plan/auto/manoeuvre.h"
#include "plan/auto/on_road.h"
#include "plan/registry.h"

typedef struct automatic {
    const hp_planner *main; /* one of the two stages */
    void *main_state;
    void *off_road, *on_road; /* the states of the stages; NULL until they are needed */
    hp_manoeuvre manoeuvre;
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

static bool is_manoeuvring(const void *memory) {
    return ((const automatic *)memory)->manoeuvre.is_active;
}

static double horizon(const hp_settings *settings) {
    return hp_max(hp_on_road_planner.horizon(settings), hp_freespace_planner.horizon(settings));
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    automatic *self = memory;
    if (self->main_state == self->off_road)
        return self->main->plan(self->main_state, scene, trajectory);
    hp_plan_result result;
    if (hp_manoeuvre_plan(&self->manoeuvre, scene, trajectory, &result)) return result;
    result = self->main->plan(self->main_state, scene, trajectory);
    hp_manoeuvre_consider(&self->manoeuvre, scene, hp_on_road_decision(self->on_road)->cornered_by);
    return result;
}

const hp_planner hp_auto_planner = {.name = "auto",
                                    .create = create,
                                    .horizon = horizon,
                                    .plan = plan,
                                    .renew = choose_stage,
                                    .is_searching = is_searching,
                                    .is_manoeuvring = is_manoeuvring};
