#include "rules/constraints.h"

/* Beside the body, so that it can take a bend on the reference line, m, scaled. */
static const double least_room = 0.6;

void hp_constraints_clear(hp_constraints *constraints) {
    const hp_span open = {-INFINITY, INFINITY};
    constraints->count = 0;
    constraints->space[0] = (hp_space){open, open, false};
    constraints->rows = 1;
    constraints->first_s = 0;
    constraints->row_spacing = 1;
    constraints->route_lane_by = INFINITY;
    constraints->lead = NULL;
    constraints->pressed = constraints->queuing = false;
    constraints->reroute = NULL;
    constraints->closed_lane = -1;
}

hp_span hp_usable_span(const hp_constraints *constraints, const hp_setup *setup, double s,
                       double d) {
    const hp_section *section = hp_corridor_section(setup->corridor, s);
    const hp_span *passing = &hp_space_at(constraints, s)->passing;
    double room = setup->vehicle->width / 2 + least_room * setup->scale;
    return (hp_span){hp_max(section->right, hp_min(passing->right, hp_min(d, 0) - room)),
                     hp_min(section->left, hp_max(passing->left, hp_max(d, 0) + room))};
}
