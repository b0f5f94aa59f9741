/* Keeps a control sequence for 8 s, refines it every cycle, and searches again only when it is
 * threatened or could be bettered. */
#include "plan/auto/on_road.h"

#include <stdio.h>

#include "math/error.h"
#include "plan/auto/explain.h"
#include "plan/auto/primitives.h"
#include "plan/auto/replanning.h"
#include "plan/auto/search.h"
#include "plan/auto/smoothing.h"
#include "plan/draw.h"
#include "plan/guard/guard.h"

/* The clearance to keep from the road's edge, m, scaled. */
static const float edge_margin = 0.03F;

typedef struct on_road {
    hp_context context;
    hp_beam *beam;
    hp_refinements refinements;
    hp_smoother *smoother;
    hp_trajectory searched; /* the plan before it is smoothed */
    hp_replanning replanning;
    hp_control_sequence sequence;
    double time;  /* at which the sequence starts; -INFINITY before the first */
    float offset; /* steered for in the last cycle */
    int cycles;
    hp_work work; /* left for this cycle */
    hp_rollout_state start;
} on_road;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    const hp_automatic_settings *settings = &setup->settings->automatic;
    on_road *self = *memory = HP_NEW(arena, on_road, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    self->time = -INFINITY;
    self->beam = hp_beam_create(hp_maxi(settings->beam, settings->wide_beam), arena);
    self->smoother = hp_smoother_create(arena);
    return hp_context_init(&self->context, setup, arena) ? HP_OK : HP_OUT_OF_MEMORY(error);
}

static double horizon(const hp_settings *settings) {
    (void)settings;
    return HP_AUTO_STEPS * HP_STEP;
}

static void set_start(on_road *self, const hp_scene *scene) {
    const hp_waypoint *start = &scene->start;
    self->start = (hp_rollout_state){
        {[HP_X] = (float)-scene->setup->vehicle->rear_axle,
         [HP_COS] = 1,
         [HP_CURVATURE] = (float)start->curvature,
         [HP_SPEED] = (float)hp_max(start->speed, 0),
         [HP_ACCEL] = (float)(start->speed > 0 ? start->accel : hp_max(start->accel, 0)),
         [HP_D] = (float)scene->frenet.d,
         [HP_LAST_OFFSET] = self->offset,
         [HP_GOAL_MISS] = HP_AUTO_FAR}};
    hp_batch *batch = &self->refinements.batch;
    hp_batch_fill(batch, &self->start, batch->count = 1);
    for (int slot = 0; slot < HP_MAX_WIDTH; slot++)
        hp_batch_order(batch, slot, self->sequence.primitives[0]);
    float edge = HP_PICK_KERNEL(hp_batch_begin, scene->setup->isa)(&self->context, batch);
    hp_batch_take(batch, 0, &self->start);
    /* A start inside the margin may drive out of it, but no further in. */
    float margin = edge_margin * (float)scene->setup->scale;
    self->context.edge_floor = hp_minf(margin, edge - margin);
}

/* Moves the sequence on to now, and onto a new reference line. The driver model takes over where it
 * ends. */
static void carry_over(on_road *self, const hp_scene *scene) {
    hp_primitive *primitives = self->sequence.primitives;
    float shift = (float)scene->frenet_shift.d;
    int elapsed =
        (int)hp_clamp((scene->start.time - self->time) / HP_STEP + 0.5, -1, HP_AUTO_STEPS);
    self->offset += shift;
    for (int step = 0; step < HP_AUTO_STEPS; step++) primitives[step].offset += shift;
    if (elapsed < 0 || elapsed == HP_AUTO_STEPS) {
        const hp_section *section = hp_corridor_section(scene->setup->corridor, scene->frenet.s);
        self->offset = section->lane_center[hp_section_lane(section, scene->frenet.d)];
        primitives[HP_AUTO_STEPS - 1].offset = self->offset;
        self->replanning.searched_at = -INFINITY;
        self->time = scene->start.time - HP_AUTO_STEPS * HP_STEP;
        elapsed = HP_AUTO_STEPS;
    }
    hp_primitive tail = hp_driven_at(primitives[HP_AUTO_STEPS - 1].offset, HP_GENTLE);
    for (int step = 0; step < HP_AUTO_STEPS; step++)
        primitives[step] = step + elapsed < HP_AUTO_STEPS ? primitives[step + elapsed] : tail;
    self->time += elapsed * HP_STEP;
}

static float cost_of(const on_road *self, int field, int refinement) {
    return self->refinements.batch.fields[field][refinement];
}

/* Gives the best refinement. */
static int refine(on_road *self, const hp_control_sequence *base,
                  const hp_control_sequence *rival) {
    hp_drive_refinements(&self->refinements, &self->context, &self->start, base, rival,
                         self->cycles);
    hp_work_spend(&self->work, self->refinements.batch.work);
    return hp_maxi(hp_best_refinement(&self->refinements), 0);
}

/* Searches, and gives the best refinement of what was found or of the plan that it had. */
static int search(on_road *self, const hp_scene *scene, int best) {
    hp_context *context = &self->context;
    hp_control_sequence found = self->sequence = self->refinements.sequences[best];
    hp_search_options options =
        hp_next_search(&self->replanning, scene, cost_of(self, HP_TOTAL_COST, best));
    bool has_failed = self->replanning.failures > 0;
    context->must_escape =
        has_failed && cost_of(self, HP_FAILURE_COST, best) >= HP_COLLISION_WEIGHT;
    /* Comfort is lost early and the gain comes late, so it would crowd a way out from the beam. */
    context->ignores_comfort = has_failed;
    int kept_back = self->refinements.batch.work; /* to refine what it finds */
    hp_work_spend(&self->work, kept_back);
    float promised =
        hp_beam_search(self->beam, context, &self->start, &options, &self->work, &found);
    hp_work_spend(&self->work, -kept_back);
    context->ignores_comfort = false;
    best = refine(self, &found, &self->sequence);
    hp_note_search(&self->replanning, scene->start.time, &options, promised,
                   cost_of(self, HP_TOTAL_COST, best));
    return best;
}

static hp_work allowance(const hp_scene *scene) {
    return hp_work_of(scene->setup->settings->automatic.work_per_cycle);
}

static void tell_replan(const hp_scene *scene, const char *cause, const char *failure) {
    if (!scene->recorder->event) return;
    char text[120];
    if (failure) snprintf(text, sizeof text, "the plan is ruled out by the cost '%s'", failure);
    hp_tell(scene, "replan", failure ? text : cause);
}

static int search_if_needed(on_road *self, const hp_scene *scene, int best) {
    enum { SECOND_TRY_PART = 3 }; /* a search with less of the work is too narrow to help */
    hp_replanning *replanning = &self->replanning;
    const char *cause = hp_cause_to_search(replanning, scene, cost_of(self, HP_TOTAL_COST, best),
                                           cost_of(self, HP_FAILURE_COST, best));
    bool had_failed = hp_plan_has_failed(cost_of(self, HP_TOTAL_COST, best));
    const char *failure =
        cause && had_failed ? hp_worst_failure(&self->refinements.batch, best) : NULL;
    if (cause) best = search(self, scene, best);
    /* With a touch ahead, or a way almost found, the next try does not wait if there is work left.
     */
    if (cause && replanning->failures == 1 &&
        self->work.left > allowance(scene).left / SECOND_TRY_PART &&
        (replanning->needs_fine_steps ||
         cost_of(self, HP_FAILURE_COST, best) >= HP_COLLISION_WEIGHT))
        best = search(self, scene, best);
    if (cause && had_failed && replanning->failures < 2) tell_replan(scene, cause, failure);
    replanning->accepted = hp_minf(replanning->accepted, cost_of(self, HP_TOTAL_COST, best));
    return best;
}

static void update_context(on_road *self, const hp_scene *scene) {
    const hp_decision *decision = &self->context.decision;
    hp_maneuver before = decision->maneuver;
    hp_context_update(&self->context, scene);
    /* The pilot's status already tells of a stop. */
    if (decision->maneuver == before || decision->maneuver <= HP_STOP_FOR_RULE ||
        !scene->recorder->event)
        return;
    char text[160];
    hp_describe_decision(decision, text, sizeof text);
    hp_tell(scene, "decision", text);
}

static const char *stop_reason(const on_road *self, int refinement) {
    const hp_context *context = &self->context;
    if (context->behavior.stop_reason) return context->behavior.stop_reason;
    bool stays = cost_of(self, HP_S, refinement) < context->setup->vehicle->length &&
                 context->behavior.speed > 0 && cost_of(self, HP_GOAL_MISS, refinement) > 1;
    if (!stays) return NULL;
    if (context->decision.maneuver == HP_WAIT_TO_PASS) return context->decision.reason;
    return context->scene->constraints->queuing ? "the way is blocked by a queue"
                                                : "the way is blocked";
}

/* Smoothing knows nothing of the goal, and could take the last of the room there. */
static bool only_just_arrives(const on_road *self, int refinement) {
    const float tight_miss = 0.3F; /* of the room that the goal has to spare */
    float miss = cost_of(self, HP_GOAL_MISS, refinement);
    return miss > tight_miss && miss <= 1;
}

/* The kernel's road is approximate, so the guard has the last word. Gives the first of the best few
 * refinements that it passes, or -1. */
static int first_to_pass_guard(on_road *self, const hp_scene *scene, int best,
                               hp_trajectory *trajectory) {
    enum { ATTEMPTS = 6 };
    for (int attempt = 0; attempt < ATTEMPTS && best >= 0; attempt++) {
        hp_refinement_trajectory(&self->refinements, scene, best, &self->searched);
        if (attempt == 0 && !only_just_arrives(self, best) &&
            hp_smooth_plan(self->smoother, scene->setup->vehicle, &self->searched, trajectory) &&
            hp_guard_check(scene, trajectory).fault == HP_FAULT_NONE)
            return best;
        hp_trajectory_copy(trajectory, &self->searched);
        if (hp_guard_check(scene, trajectory).fault == HP_FAULT_NONE) return best;
        self->refinements.ranks[best] = INFINITY;
        best = hp_best_refinement(&self->refinements);
    }
    return -1;
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    on_road *self = memory;
    self->cycles++;
    self->work = allowance(scene);
    hp_work_spend(&self->work,
                  (int64_t)hp_min((double)scene->work_spent, (double)self->work.left / 2));
    update_context(self, scene);
    carry_over(self, scene);
    set_start(self, scene);
    int best = search_if_needed(self, scene, refine(self, &self->sequence, NULL));
    int passed = first_to_pass_guard(self, scene, best, trajectory);
    int chosen = passed >= 0 ? passed : best;
    self->sequence = self->refinements.sequences[chosen];
    self->offset = self->sequence.primitives[0].offset;
    const char *reason = stop_reason(self, chosen);
    if (hp_drawing(scene)) hp_explain_plan(&self->context, &self->refinements, chosen, reason);
    if (passed >= 0) return (hp_plan_result){true, true, reason};
    hp_refinement_trajectory(&self->refinements, scene, best, trajectory);
    return (hp_plan_result){true, false, NULL};
}

const hp_decision *hp_on_road_decision(const void *state) {
    return &((const on_road *)state)->context.decision;
}

const hp_planner hp_on_road_planner = {
    .name = "auto", .create = create, .horizon = horizon, .plan = plan};
