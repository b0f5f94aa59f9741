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
