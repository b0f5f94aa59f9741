#include "route/tight_spots.h"

/* Curvatures, as shares of hp_tightest_bend. */
static const double tight = 0.7;
static const double easy = 0.3;
static const double nearly_straight = 0.09;
/* A line that turns by this much within two lengths to either side turns back, rad. */
static const double u_turn = 2.3;

static bool body_fits(const hp_map *map, const hp_vehicle *vehicle, const hp_corridor *corridor,
                      int index) {
    const hp_reference_point *on = &corridor->line.points[index];
    const hp_section *section = &corridor->sections[index];
    double yaw = on->heading - hp_steady_slip(vehicle, on->curvature);
    hp_box body = hp_footprint(vehicle, on->frame.origin.x, on->frame.origin.y, yaw);
    return section->left > 0 && section->right < 0 && !hp_map_blocks(map, &body);
}

/* A planner can leave the line to clear a corner that it only scrapes, but not a U-turn. */
static bool is_too_tight(const hp_map *map, const hp_vehicle *vehicle, const hp_corridor *corridor,
                         int index) {
    const hp_reference_line *line = &corridor->line;
    const hp_section *section = &corridor->sections[index];
    double bend = fabs(line->points[index].curvature) / hp_tightest_bend(vehicle);
    if (bend < easy) return false;
    if (bend >= tight && hp_minf(section->left, -section->right) <= vehicle->width / 4) return true;
    double s = index * line->spacing;
    double turn = hp_reference_at(line, s + 2 * vehicle->length).heading -
                  hp_reference_at(line, s - 2 * vehicle->length).heading;
    return corridor->bounded && fabs(turn) > u_turn && !body_fits(map, vehicle, corridor, index);
}

double hp_next_easy_place(const hp_map *map, const hp_vehicle *vehicle, const hp_corridor *corridor,
                          double from) {
    const hp_reference_line *line = &corridor->line;
    int first = hp_reference_index(line, from);
    for (int i = first; i < line->count && (i - first) * line->spacing < vehicle->length; i++)
        if (fabs(line->points[i].curvature) > easy * hp_tightest_bend(vehicle) ||
            !body_fits(map, vehicle, corridor, i))
            first = i + 1;
    return hp_min(first * line->spacing, line->length);
}

/* The vehicle stops before the bend begins, or at a junction's line if that is just beyond. */
static double place_to_stop(const hp_vehicle *vehicle, const hp_corridor *corridor, int index) {
    const hp_reference_line *line = &corridor->line;
    double tight_s = index * line->spacing;
    while (index > 0 &&
           fabs(line->points[index].curvature) > nearly_straight * hp_tightest_bend(vehicle))
        index--;
    double front = index * line->spacing;
    for (int i = 0; i < corridor->passage_count; i++) {
        double stop_line = corridor->passages[i].line;
        if (stop_line > front && stop_line < tight_s + vehicle->length) return stop_line;
    }
    return front;
}

bool hp_find_tight_spots(const hp_map *map, const hp_vehicle *vehicle, hp_arena *arena,
                         hp_corridor *corridor) {
    enum { MOST = 64 };
    const hp_reference_line *line = &corridor->line;
    hp_tight_spot found[MOST];
    int count = 0;
    int last = hp_reference_index(line, corridor->end);
    for (int i = hp_reference_index(line, corridor->start); i < last && count < MOST; i++) {
        if (!is_too_tight(map, vehicle, corridor, i)) continue;
        found[count] =
            (hp_tight_spot){place_to_stop(vehicle, corridor, i),
                            hp_next_easy_place(map, vehicle, corridor, i * line->spacing)};
        i = hp_maxi(i, hp_reference_index(line, found[count++].to));
    }
    corridor->tight_spots = HP_COPY(arena, hp_tight_spot, found, count);
    corridor->tight_spot_count = count;
    return !arena->failed;
}
