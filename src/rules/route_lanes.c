/* The vehicle enters a junction from a lane that leads its way. If it is too late to get there, it
 * takes another route, or else waits for a gap. */
#include "rules/rule.h"

/* The last moment for a lane change: m, scaled, and seconds at the present speed before the line.
 */
static const double change_room = 10;
static const double change_time = 1.5;

/* A lane through a junction has no lines, so the body may stray this far from it, m, scaled. */
static const double junction_leeway = 0.5;

/* Through the junction the vehicle keeps to the lanes that run beside the route's. */
static void narrow(const hp_rule_context *context, int row) {
    const hp_section *section = hp_row_section(context, row);
    hp_span *own = &context->constraints->space[row].own;
    double leeway = junction_leeway * context->setup->scale;
    if (section->strip_count == 0) return;
    own->right = hp_max(own->right, section->strips[0].right - leeway);
    own->left = hp_min(own->left, section->strips[section->strip_count - 1].left + leeway);
}

static bool is_outside(const hp_span *span, double d) { return d < span->right || d > span->left; }

/* Whether some lane before the junction does not lead through it. */
static bool loses_lanes(const hp_rule_context *context, const hp_passage *passage,
                        const hp_span *through) {
    const hp_section *before = hp_corridor_section(context->setup->corridor,
                                                   passage->line - context->setup->vehicle->length);
    return is_outside(through, before->lane_center[0]) ||
           is_outside(through, before->lane_center[before->lane_count - 1]);
}

static void hold_back(hp_rule_context *context, const hp_passage *passage) {
    double line = passage->line - change_room * context->setup->scale;
    if (line - context->front < change_time * context->speed + context->setup->vehicle->length)
        context->constraints->reroute = "it is too late to change to the route's lane";
    else if (hp_decel_to_stop_at(context, line) < hp_firm_decel(context))
        context->constraints->route_lane_by = line;
}

static void apply(hp_rule_context *context) {
    hp_constraints *constraints = context->constraints;
    const hp_corridor *corridor = context->setup->corridor;
    for (const hp_passage *passage = hp_next_passage(context);
         hp_passage_is_in_reach(context, passage); passage++) {
        double entry = corridor->legs[passage->first_leg].from;
        int first = hp_space_row(constraints, entry + constraints->row_spacing);
        int last = hp_space_row(constraints, passage->exit - constraints->row_spacing);
        for (int row = first; row <= last; row++) narrow(context, row);
        if (first > last || passage->line < context->frenet.s ||
            isfinite(constraints->route_lane_by))
            continue;
        hp_span through = constraints->space[hp_mini(first + 1, last)].own;
        if (!loses_lanes(context, passage, &through)) continue;
        constraints->route_lane_by = passage->line;
        if (is_outside(&through, context->frenet.d)) {
            hold_back(context, passage);
        } else if (constraints->queuing && context->constraints->lead->frenet.s < passage->line) {
            /* A lane that leads elsewhere is no way round the queue. */
            for (int row = 0; row < first; row++) {
                hp_span *own = &constraints->space[row].own;
                *own =
                    (hp_span){hp_max(own->right, through.right), hp_min(own->left, through.left)};
            }
        }
    }
}

const hp_rule hp_rule_route_lanes = {.apply = apply};
