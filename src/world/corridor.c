#include "world/corridor.h"

int hp_section_lane(const hp_section *section, double d) {
    int nearest = 0;
    for (int i = 1; i < section->lane_count; i++)
        if (fabs(section->lane_center[i] - d) < fabs(section->lane_center[nearest] - d))
            nearest = i;
    return nearest;
}

double hp_corridor_safe_speed(const hp_corridor *corridor, double s) {
    if (s >= corridor->end) return 0;
    const hp_reference_line *line = &corridor->line;
    double at = hp_clamp(s / line->spacing, 0, line->count - 1);
    int i = hp_mini((int)at, line->count - 2);
    /* Under steady braking it is the square that falls evenly. */
    return sqrt(hp_lerp(hp_square(corridor->sections[i].safe_speed),
                        hp_square(corridor->sections[i + 1].safe_speed), at - i));
}

int hp_corridor_leg_at(const hp_corridor *corridor, double s) {
    int low = 0;
    for (int high = corridor->leg_count; low < high;) {
        int middle = (low + high) / 2;
        if (corridor->legs[middle].to > s)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

const hp_tight_spot *hp_corridor_tight_spot(const hp_corridor *corridor, double s) {
    for (int i = 0; i < corridor->tight_spot_count; i++)
        if (s < (corridor->tight_spots[i].from + corridor->tight_spots[i].to) / 2)
            return &corridor->tight_spots[i];
    return NULL;
}

static bool faces_along(const hp_reference_line *line, double s, const hp_frame *body) {
    const double least_cosine = 0.8; /* of about 35 degrees */
    return hp_dot(body->axis, hp_reference_at(line, s).frame.axis) > least_cosine;
}

hp_frenet_point hp_corridor_follow(const hp_corridor *corridor, const hp_frame *body, double hint) {
    const double reach = 15; /* within which the line may turn back, in widths of the road */
    const hp_reference_line *line = &corridor->line;
    hp_frenet_point at = hp_reference_follow(line, body->origin, hint);
    if (!corridor->bounded || faces_along(line, at.s, body)) return at;
    const hp_section *here = hp_corridor_section(corridor, at.s);
    double width = here->left - here->right;
    double last = hp_min(at.s + reach * width, line->length);
    double step = hp_max(width / 4, line->spacing);
    for (int i = 1; at.s + i * step < last; i++) {
        if (!faces_along(line, at.s + i * step, body)) continue;
        hp_frenet_point beyond = hp_reference_follow(line, body->origin, at.s + i * step);
        const hp_section *there = hp_corridor_section(corridor, beyond.s);
        if (beyond.s > at.s && faces_along(line, beyond.s, body) && beyond.d < there->left &&
            beyond.d > there->right)
            return beyond;
    }
    return at;
}
