#include "sim/line_shift.h"

#include "math/segment_index.h"

static double distance_to(const hp_segment_index *pieces, hp_point point, double reach) {
    for (double least = INFINITY;; reach *= 4) {
        hp_bounds bounds = hp_bounds_of((hp_segment){point, point}, reach);
        for (int cursor = 0, i; (i = hp_segment_index_next(pieces, &bounds, &cursor)) >= 0;)
            least = hp_min(least, hp_segment_point_distance(pieces->segments[i], point));
        if (!(least > reach)) return least;
    }
}

hp_line_shift hp_measure_line_shift(const hp_setup *setup) {
    const double noticeable = 0.5; /* m, scaled */
    const hp_mission *mission = setup->mission;
    const hp_corridor *corridor = setup->corridor;
    hp_line_shift shift = {.distance = NAN};
    int count = mission->path_count - (mission->laps == 0);
    if (count < 1) return shift;
    hp_arena arena = hp_arena_make(NULL);
    hp_segment *segments = HP_NEW(&arena, hp_segment, count);
    for (int i = 0; segments && i < count; i++)
        segments[i] = (hp_segment){mission->path[i], mission->path[(i + 1) % mission->path_count]};
    hp_segment_index pieces;
    if (segments && hp_segment_index_build(&pieces, segments, NULL, count, &arena))
        for (int i = hp_reference_index(&corridor->line, corridor->start);
             i <= hp_reference_index(&corridor->line, corridor->finish); i++) {
            hp_point point = corridor->line.points[i].frame.origin;
            double distance = distance_to(&pieces, point, noticeable * setup->scale);
            if (!(distance <= shift.distance))
                shift = (hp_line_shift){distance, point, distance > noticeable * setup->scale};
        }
    hp_arena_release(&arena);
    return shift;
}
