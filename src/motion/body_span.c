#include "motion/body_span.h"

hp_span hp_road_span(const hp_corridor *corridor, const hp_vehicle *vehicle, double s) {
    const hp_section *here = hp_corridor_section(corridor, s);
    const hp_section *nose = hp_corridor_section(corridor, s + vehicle->length / 2);
    const hp_section *tail = hp_corridor_section(corridor, s - vehicle->length / 2);
    return (hp_span){hp_maxf(here->right, hp_maxf(nose->right, tail->right)),
                     hp_minf(here->left, hp_minf(nose->left, tail->left))};
}

hp_span hp_body_span(const hp_corridor *corridor, const hp_vehicle *vehicle, double s,
                     double margin) {
    /* In a bend the nose swings out, and the rear axle cuts in. */
    double bend = corridor->line.points[hp_reference_index(&corridor->line, s)].curvature;
    double out = fabs(bend) * vehicle->length * (vehicle->length / 8 + vehicle->rear_axle / 2);
    double in = fabs(bend) * hp_square(vehicle->rear_axle) / 2;
    double half = vehicle->width / 2 + margin;
    return hp_span_inset(hp_road_span(corridor, vehicle, s), half + (bend > 0 ? out : in),
                         half + (bend > 0 ? in : out));
}
