#include "motion/road_bounds.h"

bool hp_swept_box_is_blocked(const hp_map *map, const hp_swept_box *body) {
    enum { SWING_SAMPLES_A_HALF_WIDTH = 40, MOST_SWING_SAMPLES = 10 };
    const hp_box *end = &body->to;
    hp_point moved = hp_to_frame(&end->frame, body->from.frame.origin);
    double turn = hp_distance(body->from.frame.axis, end->frame.axis);
    double swing = fabs(moved.y) + turn * end->half_length;
    if (!isfinite(moved.x + swing)) return true;
    hp_box swept = {{hp_from_frame(&end->frame, (hp_point){moved.x / 2, 0}), end->frame.axis},
                    end->half_length + fabs(moved.x) / 2 + turn * end->half_width,
                    end->half_width + swing};
    if (!hp_map_blocks(map, &swept)) return false;
    int samples =
        hp_maxi(hp_sweep_samples(fabs(moved.x), 2 * end->half_length),
                hp_mini(hp_sweep_samples(swing, end->half_width / SWING_SAMPLES_A_HALF_WIDTH),
                        MOST_SWING_SAMPLES));
    for (int i = 1; i < samples; i++) {
        hp_box passing = hp_swept_box_at(body, (double)i / samples);
        if (hp_map_blocks(map, &passing)) return true;
    }
    return hp_map_blocks(map, end);
}

static bool blocks_inset(const hp_map *map, const hp_box *body, double inset) {
    hp_box inner = hp_box_inset(*body, inset);
    return hp_map_blocks(map, &inner);
}

double hp_edge_overlap(const hp_map *map, const hp_box *body) {
    enum { BISECTIONS = 11 };
    const double deepest_share = 0.8; /* of the half width, which leaves a box to test with */
    if (!hp_map_blocks(map, body)) return 0;
    double blocked = 0;
    double clear = deepest_share * hp_min(body->half_width, body->half_length);
    if (blocks_inset(map, body, clear)) return INFINITY;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (blocked + clear) / 2;
        *(blocks_inset(map, body, middle) ? &blocked : &clear) = middle;
    }
    return clear;
}

void hp_edges_in(const hp_map *map, const hp_frame *frame, hp_bounds area, hp_edge_set *found) {
    const hp_segment_index *edges = &map->edges;
    hp_point middle = hp_between(area.low, area.high, 0.5);
    hp_point half = hp_sub(area.high, middle);
    hp_box box = {{hp_from_frame(frame, middle), frame->axis}, half.x, half.y};
    hp_bounds on_map = hp_bounds_of_box(&box);
    found->count = 0;
    for (int cursor = 0, i; (i = hp_segment_index_next(edges, &on_map, &cursor)) >= 0;) {
        hp_point from = hp_to_frame(frame, edges->segments[i].from);
        hp_point span = hp_times(hp_sub(hp_to_frame(frame, edges->segments[i].to), from), 0.5);
        hp_point at = hp_add(from, span);
        if (fabs(at.x - middle.x) > half.x + fabs(span.x) ||
            fabs(at.y - middle.y) > half.y + fabs(span.y))
            continue;
        if (found->count == HP_COUNT(found->edges)) {
            found->count = -1;
            return;
        }
        hp_point axis = hp_unit(span);
        found->edges[found->count++] = (hp_future_box){.x = (float)at.x,
                                                       .y = (float)at.y,
                                                       .cos = (float)axis.x,
                                                       .sin = (float)axis.y,
                                                       .half_length = (float)hp_dot(span, axis)};
    }
}
