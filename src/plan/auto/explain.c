#include "plan/auto/explain.h"

#include <stdio.h>
#include <stdlib.h>

#include "plan/draw.h"

static const char *const cost_labels[] = {
#define HP_COST(name, label, kind, weight) label,
#include "plan/auto/costs/costs.def"
#undef HP_COST
};

static void draw_label(const hp_scene *scene, const char *layer, const char *text, double value) {
    hp_point place = hp_waypoint_position(&scene->start);
    hp_draw(scene, &(hp_mark){.layer = layer,
                              .kind = HP_MARK_LABEL,
                              .points = &place,
                              .point_count = 1,
                              .tag = text,
                              .value = value});
}

static void draw_costs(const hp_scene *scene, const hp_refinements *refinements, int index,
                       const char *layer) {
    for (int cost = 0; index >= 0 && cost < HP_COST_COUNT; cost++)
        if (refinements->totals.slots[cost][index] != 0)
            draw_label(scene, layer, cost_labels[cost], refinements->totals.slots[cost][index]);
}

const char *hp_worst_failure(const hp_batch *batch, int slot) {
    const char *worst = NULL;
    float most = HP_MARGIN_WEIGHT;
#define HP_COST(name, label, kind, weight)                                                         \
    if (HP_IS_FAILURE(kind) && batch->fields[HP_WORST + HP_WORST_##name][slot] >= most) {          \
        most = batch->fields[HP_WORST + HP_WORST_##name][slot];                                    \
        worst = label;                                                                             \
    }
#include "plan/auto/costs/costs.def"
#undef HP_COST
    return isfinite(most) ? worst : NULL;
}

static void draw_refinements(const hp_scene *scene, const hp_refinements *refinements) {
    for (int i = 0; i < HP_REFINEMENTS; i++) {
        hp_point points[HP_AUTO_STEPS / 2];
        for (int k = 0; k < HP_COUNT(points); k++) {
            const hp_refined_step *step = &refinements->steps[2 * k + 2];
            points[k] =
                hp_from_frame(&scene->prediction->frame, (hp_point){step->x[i], step->y[i]});
        }
        hp_draw(scene, &(hp_mark){.layer = "candidates",
                                  .points = points,
                                  .point_count = HP_COUNT(points),
                                  .tag = hp_worst_failure(&refinements->batch, i),
                                  .value = refinements->batch.fields[HP_TOTAL_COST][i]});
    }
}

/* Each as a line across the lane, where the front bumper is to stay. */
static void draw_stops(const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    for (int i = 0; i < scene->constraints->count; i++) {
        const hp_constraint *stop = &scene->constraints->list[i];
        if (stop->kind == HP_SPEED_LIMIT) continue;
        hp_point ends[2];
        for (int side = 0; side < 2; side++)
            ends[side] = hp_reference_to_world(
                &setup->corridor->line,
                (hp_frenet_point){stop->s + setup->vehicle->length / 2,
                                  side ? setup->vehicle->width : -setup->vehicle->width});
        hp_draw(
            scene,
            &(hp_mark){.layer = "stops", .points = ends, .point_count = 2, .tag = stop->reason});
    }
}

/* The best of those that go another way: by a share of the width across, or of the length along, at
 * any step. -1 if there is none. */
static int runner_up(const hp_vehicle *vehicle, const hp_refinements *refinements, int chosen) {
    const double other_way = 0.25;
    int best = -1;
    for (int i = 0; i < HP_REFINEMENTS; i++) {
        bool differs = false;
        for (const hp_refined_step *step = refinements->steps + 2;
             step <= refinements->steps + HP_AUTO_STEPS; step += 2)
            differs |= fabsf(step->x[i] - step->x[chosen]) > other_way * vehicle->length ||
                       fabsf(step->y[i] - step->y[chosen]) > other_way * vehicle->width;
        if (differs && (best < 0 || refinements->ranks[i] < refinements->ranks[best])) best = i;
    }
    return best;
}

/* Lane changes are the search's choice, so the decision does not hold them. False if the plan is
 * not steering for another lane. */
static bool describe_lane_change(const hp_context *context, double offset, char *text,
                                 size_t size) {
    const hp_scene *scene = context->scene;
    const hp_section *section = hp_corridor_section(scene->setup->corridor, scene->frenet.s);
    const hp_forecast *lead = scene->constraints->lead;
    int from = hp_section_lane(section, scene->frenet.d), to = hp_section_lane(section, offset);
    if (to == from) return false;
    const char *side = to > from ? "left" : "right";
    if (abs(to - section->route_lane) < abs(from - section->route_lane))
        snprintf(text, size, "change lane to the %s, towards the route's lane", side);
    else if (lead && lead->frenet.speed_along < context->behavior.speed)
        snprintf(text, size, "change lane to the %s, to pass obstacle %lld", side,
                 (long long)lead->obstacle.id);
    else
        snprintf(text, size, "change lane to the %s", side);
    return true;
}

void hp_explain_plan(const hp_context *context, const hp_refinements *refinements, int chosen,
                     const char *stop_reason) {
    const hp_scene *scene = context->scene;
    hp_maneuver maneuver = context->decision.maneuver;
    double offset = refinements->sequences[chosen].primitives[0].offset;
    char decision[160];
    if (maneuver == HP_CRUISE && stop_reason)
        snprintf(decision, sizeof decision, "stop: %s", stop_reason);
    else if (maneuver > HP_FOLLOW ||
             !describe_lane_change(context, offset, decision, sizeof decision))
        hp_describe_decision(&context->decision, decision, sizeof decision);
    draw_label(scene, HP_LAYER_DECISION, decision, 0);
    draw_stops(scene);
    draw_refinements(scene, refinements);
    draw_costs(scene, refinements, chosen, HP_LAYER_COSTS);
    draw_costs(scene, refinements, runner_up(scene->setup->vehicle, refinements, chosen),
               HP_LAYER_RUNNER_UP_COSTS);
}
