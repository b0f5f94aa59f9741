#include "math/error.h"
#include "world/map_build.h"

enum { MOST_LANES = 64 };

int hp_road_lanelet_count(const hp_road *road) {
    return road->point_count > 0 ? hp_clampi(road->lane_count, 1, MOST_LANES) +
                                       hp_clampi(road->oncoming_count, 0, MOST_LANES)
                                 : 0;
}

static double width_at(const double *widths, double constant, int i) {
    return widths ? widths[i] : constant;
}

/* Indices of the points that are not near repeats. A closed road's last is its first. */
static int distinct_points(const hp_road *road, int *kept) {
    double least_step = 0.01 * (width_at(road->left_widths, road->left_width, 0) +
                                width_at(road->right_widths, road->right_width, 0));
    int count = 1;
    kept[0] = 0;
    for (int i = 1; i < road->point_count; i++)
        if (hp_distance(road->points[i], road->points[kept[count - 1]]) > least_step)
            kept[count++] = i;
    if (!road->closed) return count;
    if (count > 1 && hp_distance(road->points[0], road->points[kept[count - 1]]) <= least_step)
        count--;
    kept[count] = 0;
    return count + 1;
}

static hp_point miter(const hp_road *road, const int *kept, int count, int i) {
    int before = i > 0 ? i - 1 : road->closed ? count - 2 : i;
    int after = i < count - 1 ? i + 1 : road->closed ? 1 : i;
    return hp_miter(road->points[kept[before]], road->points[kept[i]], road->points[kept[after]]);
}

static hp_neighbor neighbor(int lane, int other, int forward, int total, int first) {
    if (other < 0 || other >= total) return (hp_neighbor){HP_NEIGHBOR_NONE, 0};
    return (hp_neighbor){(lane < forward) == (other < forward) ? HP_NEIGHBOR_SAME
                                                               : HP_NEIGHBOR_OPPOSITE,
                         first + other};
}

static hp_marking marking_towards(const hp_road *road, hp_neighbor other) {
    if (other.kind == HP_NEIGHBOR_NONE) return HP_MARKING_UNKNOWN;
    return other.kind == HP_NEIGHBOR_SAME ? road->lane_marking : road->center_marking;
}

hp_status hp_road_to_lanelets(const hp_road *road, int first, bool left_hand_traffic,
                              hp_lanelet *lanelets, hp_arena *arena, hp_error *error) {
    int total = hp_road_lanelet_count(road);
    if (total == 0) return HP_OK;
    int forward = hp_maxi(road->lane_count, 1);
    if (!road->points || road->lane_count < 0 || total != forward + road->oncoming_count)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "a road needs points, and 0 to %d lanes each way",
                       MOST_LANES);
    for (int i = 0; i < road->point_count; i++) {
        double width = width_at(road->left_widths, road->left_width, i) +
                       width_at(road->right_widths, road->right_width, i);
        if (!hp_point_is_finite(road->points[i]) || !isfinite(width) || width <= 0)
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "point %d of the road needs a finite position and a width above 0", i);
    }
    int *kept = HP_NEW(arena, int, road->point_count + 1);
    if (!kept) return HP_OUT_OF_MEMORY(error);
    int count = distinct_points(road, kept);
    if (count < (road->closed ? 4 : 2))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "a road needs two different points, or three if it is closed");
    for (int lane = 0; lane < total; lane++) {
        hp_point *left = HP_NEW(arena, hp_point, count);
        hp_point *right = HP_NEW(arena, hp_point, count);
        int *itself = HP_COPY(arena, int, &(int){first + lane}, 1);
        hp_lanelet_rules *rules = HP_NEW(arena, hp_lanelet_rules, 1);
        if (arena->failed) return HP_OUT_OF_MEMORY(error);
        int way = lane < forward ? 1 : -1;
        int from_right = left_hand_traffic ? total - 1 - lane : lane;
        int to_left = left_hand_traffic ? -way : way; /* in the count of lanes */
        for (int i = 0; i < count; i++) {
            double from = -width_at(road->right_widths, road->right_width, kept[i]);
            double to = width_at(road->left_widths, road->left_width, kept[i]);
            hp_point across = miter(road, kept, count, i);
            int at = way > 0 ? i : count - 1 - i;
            left[at] = hp_moved(road->points[kept[i]], across,
                                hp_lerp(from, to, (from_right + 0.5 + 0.5 * way) / total));
            right[at] = hp_moved(road->points[kept[i]], across,
                                 hp_lerp(from, to, (from_right + 0.5 - 0.5 * way) / total));
        }
        lanelets[lane] =
            (hp_lanelet){.id = first + lane + 1,
                         .left = left,
                         .right = right,
                         .point_count = count,
                         .successors = itself,
                         .successor_count = road->closed,
                         .left_neighbor = neighbor(lane, lane + to_left, forward, total, first),
                         .right_neighbor = neighbor(lane, lane - to_left, forward, total, first),
                         .speed_limit = road->speed_limit,
                         .rules = rules};
        rules->left_marking = marking_towards(road, lanelets[lane].left_neighbor);
        rules->right_marking = marking_towards(road, lanelets[lane].right_neighbor);
    }
    return HP_OK;
}
