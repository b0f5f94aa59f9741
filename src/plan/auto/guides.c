#include "plan/auto/outlook.h"

/* The edges beside one end of the body, less what the bend moves that end across. */
static void edges_at(const hp_setup *setup, double s, double ahead, float *left, float *right) {
    const hp_corridor *corridor = setup->corridor;
    const hp_frame *frame = &corridor->line.points[hp_reference_index(&corridor->line, s)].frame;
    *left = INFINITY;
    *right = -INFINITY;
    for (int i = 1; i <= 2; i++) {
        double at = s + ahead * i / 2;
        const hp_section *section = hp_corridor_section(corridor, at);
        hp_reference_point on = hp_reference_at(&corridor->line, at);
        hp_point middle = hp_to_frame(frame, on.frame.origin);
        double upright = hp_max(hp_dot(on.frame.axis, frame->axis), 0.5);
        *left = hp_minf(*left, (float)(middle.y + section->left / upright));
        *right = hp_maxf(*right, (float)(middle.y + section->right / upright));
    }
}

/* Measured across the line, the edges are only roughly right in a tight bend or where they jump,
 * and miss what lies between two measurements. A grid has no edges to ask. */
static float doubt_at(const hp_setup *setup, int index) {
    const hp_corridor *corridor = setup->corridor;
    const hp_reference_point *on = &corridor->line.points[index];
    const hp_section *section = &corridor->sections[index];
    const hp_section *next = &corridor->sections[hp_mini(index + 1, corridor->line.count - 1)];
    double scale = setup->scale;
    if (setup->map->edges.count == 0 || setup->map->grid.columns > 0) return -INFINITY;
    double left = hp_minf(section->left, next->left);
    double right = hp_maxf(section->right, next->right);
    hp_point middle = {corridor->line.spacing / 2, (left + right) / 2};
    hp_box between = {{hp_from_frame(&on->frame, middle), on->frame.axis},
                      corridor->line.spacing / 2,
                      (left - right) / 2 - 0.05 * scale};
    bool misses_line = setup->mission->path_count == 0 && (left < 0 || right > 0);
    if (misses_line || hp_map_blocks(setup->map, &between)) return INFINITY;
    bool jumps =
        fabsf(section->left - next->left) + fabsf(section->right - next->right) > 0.1 * scale;
    return jumps || fabs(on->curvature) * scale > 0.02 ? (float)(0.6 * scale) : -INFINITY;
}

static void mark_doubts(const hp_setup *setup, hp_guide *guides) {
    const hp_reference_line *line = &setup->corridor->line;
    int reach = (int)ceil(0.6 * setup->vehicle->length / line->spacing);
    for (int i = 0; i < line->count; i++) {
        float doubt = doubt_at(setup, i);
        /* Early, since a step acts on what the step before it saw. */
        for (int j = hp_maxi(i - 2 * reach, 0);
             doubt > 0 && j <= hp_mini(i + reach, line->count - 1); j++)
            guides[j].doubt = hp_maxf(guides[j].doubt, doubt);
    }
}

void hp_fill_guides(const hp_setup *setup, hp_guide *guides) {
    const hp_corridor *corridor = setup->corridor;
    const hp_reference_line *line = &corridor->line;
    const hp_vehicle *vehicle = setup->vehicle;
    double axle = vehicle->rear_axle;
    double slip = asin(hp_clamp(axle * line->points[0].curvature, -0.8, 0.8));
    for (int i = 0; i < line->count; i++) {
        const hp_section *section = &corridor->sections[i];
        int next = hp_mini(i + 1, line->count - 1);
        double s = i * line->spacing;
        double bend = line->points[i].curvature;
        double steer = tan(slip) / axle;
        slip =
            hp_slip_after(vehicle, slip, (bend + line->points[next].curvature) / 2, line->spacing);
        float own = section->lane_center[section->route_lane];
        guides[i] = (hp_guide){
            .bend = (float)bend,
            .steer = (float)steer,
            .steer_slope = (float)((tan(slip) / axle - steer) / line->spacing),
            .doubt = -INFINITY,
            .goal_right = section->goal_right,
            .goal_left = section->goal_left,
            .wanted = (float)hp_wanted_offset(setup, s),
            .first_lane = hp_minf(section->lane_center[0], 0),
            .last_lane = hp_maxf(section->lane_center[section->lane_count - 1], 0),
            .route_lane = fabsf(own) < section->lane_width[section->route_lane] / 6 ? 0 : own,
            .lane_width = hp_maxf(section->lane_width[section->route_lane], (float)vehicle->width)};
        edges_at(setup, s, vehicle->length / 2, &guides[i].front_left, &guides[i].front_right);
        edges_at(setup, s, -vehicle->length / 2, &guides[i].rear_left, &guides[i].rear_right);
    }
    mark_doubts(setup, guides);
}
