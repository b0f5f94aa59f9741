/* The vehicle enters a junction from a lane that leads its way. If it is too late to get there, it
 * takes another route, or else waits for a gap. So it does once it has left the route. */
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

/* Whether a lane goes on into the route's lane through the junction, or one beside that. */
static bool leads_through(const hp_map *map, int lane, const hp_section *inside) {
    const hp_lanelet *def = &map->lanes[lane].def;
    for (int i = 0; i < def->successor_count; i++)
        for (int j = 0; j < inside->strip_count; j++)
            if (!inside->strips[j].oncoming && inside->strips[j].lane == def->successors[i])
                return true;
    return false;
}

/* The lanes before a junction that lead the route's way. A bound is infinite where all do. */
static hp_span lanes_through(const hp_rule_context *context, const hp_passage *passage) {
    const hp_corridor *corridor = context->setup->corridor;
    const hp_corridor_leg *first = &corridor->legs[passage->first_leg];
    const hp_section *before =
        hp_corridor_section(corridor, first->from - 2 * corridor->line.spacing);
    const hp_section *inside = hp_corridor_section(corridor, (first->from + first->to) / 2);
    hp_span span = {-INFINITY, INFINITY};
    for (int side = -1; side <= 1; side += 2) {
        const hp_strip *strip = NULL;
        for (int i = 1; (strip = hp_strip_beside(before, side, i)) && !strip->oncoming; i++)
            if (hp_lane_permits(&context->setup->map->lanes[strip->lane],
                                hp_vehicle_user(context->setup->vehicle)) &&
                !leads_through(context->setup->map, strip->lane, inside))
                hp_narrow_to(&span, strip - side, side);
    }
    return span;
}

static void narrow_rows(hp_constraints *constraints, int first, int last, hp_span span) {
    for (int row = first; row <= last; row++) {
        hp_span *own = &constraints->space[row].own;
        *own = (hp_span){hp_max(own->right, span.right), hp_min(own->left, span.left)};
    }
}

static void hold_back(hp_rule_context *context, const hp_passage *passage) {
    double line = passage->line - change_room * context->setup->scale;
    if (line - context->front < change_time * context->speed + context->setup->vehicle->length)
        context->constraints->reroute = "it is too late to change to the route's lane";
    else if (hp_can_stop_at(context, line))
        context->constraints->route_lane_by = line;
}

/* As after an evasion, or where a driver has taken over and turned off. */
static bool has_left_route(const hp_rule_context *context) {
    const hp_section *section = hp_corridor_section(context->setup->corridor, context->frenet.s);
    return section->strip_count > 0 && hp_outside(context->frenet.d, section->strips[0].right,
                                                  section->strips[section->strip_count - 1].left) >
                                           context->setup->vehicle->length;
}

static void apply(hp_rule_context *context) {
    hp_constraints *constraints = context->constraints;
    const hp_corridor *corridor = context->setup->corridor;
    if (has_left_route(context)) constraints->reroute = "the vehicle has left its route";
    for (const hp_passage *passage = hp_next_passage(context);
         hp_passage_is_in_reach(context, passage); passage++) {
        double entry = corridor->legs[passage->first_leg].from;
        int first = hp_space_row(constraints, entry + constraints->row_spacing);
        int last = hp_space_row(constraints, passage->exit - constraints->row_spacing);
        for (int row = first; row <= last; row++) narrow(context, row);
        if (passage->line < context->frenet.s || isfinite(constraints->route_lane_by)) continue;
        hp_span through = lanes_through(context, passage);
        if (!isfinite(through.right) && !isfinite(through.left)) continue;
        int line = hp_space_row(constraints, passage->line);
        constraints->route_lane_by = passage->line;
        narrow_rows(constraints, line, line + (line + 1 < constraints->rows), through);
        if (is_outside(&through, context->frenet.d))
            hold_back(context, passage);
        else if (constraints->queuing && constraints->lead->frenet.s < passage->line)
            narrow_rows(constraints, 0, line, through); /* they are no way round the queue */
    }
}

const hp_rule hp_rule_route_lanes = {.apply = apply};
