/* Keeps a long-term schedule, mends it every cycle, and searches again only when it
 * is threatened or could be bettered. */
#include "plan/auto/on_road.h"

#include "math/error.h"
#include "plan/auto/variants.h"
#include "plan/draw.h"
#include "plan/guard/guard.h"

typedef struct on_road {
    hp_outlook outlook;
    hp_beam *beam;
    hp_variants variants;
    hp_schedule schedule;
    bool has_schedule;
    double time;        /* at which the schedule starts */
    double searched_at; /* the time of the last search */
    float accepted;     /* the least total since then */
    float offset;       /* steered for in the last cycle */
    int failures;       /* searches in a row that found no clear way to the goal */
    int cycles;
    float start[HP_Q_STATE_END];
} on_road;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    const hp_automatic_settings *settings = &setup->settings->automatic;
    on_road *self = *memory = HP_NEW(arena, on_road, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    self->beam = hp_beam_create(hp_maxi(settings->beam, settings->wide_beam), arena);
    bool made = hp_outlook_init(&self->outlook, setup, arena) &&
                hp_variants_init(&self->variants, setup, arena);
    return made ? HP_OK : HP_OUT_OF_MEMORY(error);
}

static double horizon(const hp_settings *settings) {
    (void)settings;
    return HP_AUTO_STEPS * HP_STEP;
}

static void set_start(on_road *self, const hp_scene *scene) {
    const hp_waypoint *start = &scene->start;
    float *state = self->start;
    for (int row = 0; row < HP_Q_STATE_END; row++) state[row] = 0;
    state[HP_Q_X] = (float)-scene->setup->vehicle->rear_axle;
    state[HP_Q_COS] = 1;
    state[HP_Q_CURVATURE] = (float)start->curvature;
    state[HP_Q_SPEED] = (float)hp_max(start->speed, 0);
    state[HP_Q_ACCEL] = (float)(start->speed > 0 ? start->accel : hp_max(start->accel, 0));
    state[HP_Q_D] = (float)scene->frenet.d;
    state[HP_Q_MISS] = 1e6F;
    hp_squad *squad = &self->variants.squad;
    hp_squad_fill(squad, state);
    squad->count = 1;
    for (int lane = 0; lane < HP_MAX_WIDTH; lane++)
        hp_squad_order(squad, lane, self->schedule.moves[0]);
    float edge = HP_PICK_KERNEL(hp_squad_begin, scene->setup->isa)(&self->outlook, squad);
    hp_squad_take(squad, 0, state);
    /* A start inside the margin may drive out of it, but no further in. */
    float margin = 0.03F * (float)scene->setup->scale;
    self->outlook.edge_floor = hp_minf(margin, edge - margin);
}

/* Moves the schedule on to now. A driver takes over where it ends. */
static void carry_over(on_road *self, const hp_scene *scene) {
    int elapsed =
        (int)hp_clamp((scene->start.time - self->time) / HP_STEP + 0.5, -1, HP_AUTO_STEPS);
    if (!self->has_schedule || elapsed < 0 || elapsed == HP_AUTO_STEPS) {
        const hp_section *section = hp_corridor_section(scene->setup->corridor, scene->frenet.s);
        self->offset = section->lane_center[hp_section_lane(section, scene->frenet.d)];
        self->schedule.moves[HP_AUTO_STEPS - 1].offset = self->offset;
        self->searched_at = -INFINITY;
        self->time = scene->start.time - HP_AUTO_STEPS * HP_STEP;
        elapsed = HP_AUTO_STEPS;
    }
    hp_move *moves = self->schedule.moves;
    hp_move tail = {0, 1, moves[HP_AUTO_STEPS - 1].offset, HP_GENTLE};
    for (int step = 0; step < HP_AUTO_STEPS; step++)
        moves[step] = step + elapsed < HP_AUTO_STEPS ? moves[step + elapsed] : tail;
    self->time += elapsed * HP_STEP;
    self->has_schedule = true;
}

/* Yan's rule: plan again only for a cause. NULL if there is none. */
static const char *cause_to_search(const on_road *self, const hp_scene *scene, int best) {
    const float free_road = 0.5F, surprise = 3;
    const hp_squad *squad = &self->variants.squad;
    float total = squad->rows[HP_Q_TOTAL][best];
    double since = scene->start.time - self->searched_at + 1e-6;
    if (total < free_road) return NULL;
    if (!isfinite(since)) return "there is no plan yet";
    bool worse = total > 1.15F * self->accepted + surprise;
    /* After a failure the same search would soon fail again. */
    bool urgent = squad->rows[HP_Q_HARM][best] >= HP_COST_HIT;
    bool rested = since > hp_min(0.1 + 0.1 * self->failures, urgent ? 0.5 : 1);
    if (squad->rows[HP_Q_HARM][best] >= HP_COST_RULE && (worse || rested))
        return "the plan meets an obstacle or an edge, or breaks a rule";
    if (total > HP_COST_MISS / 2 && (worse || rested)) return "the plan misses the goal";
    if (worse && since > 0.25) return "the plan has come to cost more";
    return since > scene->setup->settings->automatic.search_period ? "" : NULL;
}

static int search(on_road *self, const hp_scene *scene, int best) {
    const hp_automatic_settings *settings = &scene->setup->settings->automatic;
    hp_schedule found = self->schedule = self->variants.schedules[best];
    /* Every other retry is wide, and few are once it looks hopeless. */
    bool wide = self->failures < 8 ? self->failures % 2 : self->failures % 4 == 3;
    hp_beam_search(self->beam, &self->outlook, self->start, self->offset,
                   wide ? settings->wide_beam : settings->beam, self->failures % 3 == 2, &found);
    hp_variants_drive(&self->variants, &self->outlook, self->start, &found, &self->schedule,
                      self->offset, self->cycles);
    best = hp_maxi(hp_variants_best(&self->variants), 0);
    self->searched_at = scene->start.time;
    self->accepted = self->variants.squad.rows[HP_Q_TOTAL][best];
    self->failures = self->accepted > HP_COST_MISS / 2 ? self->failures + 1 : 0;
    return best;
}

static const char *stop_reason(const on_road *self, int variant) {
    const hp_squad *end = &self->variants.squad;
    if (self->outlook.behavior.stop_reason) return self->outlook.behavior.stop_reason;
    bool stays = end->rows[HP_Q_S][variant] < self->outlook.setup->vehicle->length &&
                 self->outlook.behavior.speed > 0 && end->rows[HP_Q_MISS][variant] > 1;
    return stays ? "the way is blocked" : NULL;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    enum { ATTEMPTS = 6 };
    on_road *self = memory;
    hp_variants *variants = &self->variants;
    self->cycles++;
    hp_outlook_update(&self->outlook, scene);
    hp_obstacle_field_build(&variants->field, scene);
    carry_over(self, scene);
    set_start(self, scene);
    hp_variants_drive(variants, &self->outlook, self->start, &self->schedule, NULL, self->offset,
                      self->cycles);
    int best = hp_maxi(hp_variants_best(variants), 0);
    const char *cause = cause_to_search(self, scene, best);
    if (cause) best = search(self, scene, best);
    /* With a touch ahead, the wider search cannot wait for the next cycle. */
    if (cause && self->failures == 1 && variants->squad.rows[HP_Q_HARM][best] >= HP_COST_HIT)
        best = search(self, scene, best);
    if (cause && *cause && self->failures < 2) hp_tell(scene, "replan", cause);
    if (hp_drawing(scene)) hp_variants_draw(variants, scene);
    self->accepted = hp_minf(self->accepted, variants->squad.rows[HP_Q_TOTAL][best]);
    self->schedule = variants->schedules[best];
    self->offset = self->schedule.moves[0].offset;
    /* The kernel's road is approximate, so the exact check has the last word. */
    for (int attempt = 0, variant = best; attempt < ATTEMPTS && variant >= 0; attempt++) {
        hp_variants_trajectory(variants, scene, variant, trajectory);
        if (hp_guard_check(scene, trajectory).fault == HP_FAULT_NONE) {
            self->schedule = variants->schedules[variant];
            return (hp_plan_result){true, true, stop_reason(self, variant)};
        }
        variants->ranks[variant] = INFINITY;
        variant = hp_variants_best(variants);
    }
    hp_variants_trajectory(variants, scene, best, trajectory);
    return (hp_plan_result){true, false, NULL};
}

const hp_planner hp_on_road_planner = {
    .name = "auto", .create = create, .horizon = horizon, .plan = plan};
