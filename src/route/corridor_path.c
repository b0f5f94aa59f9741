#include "route/corridor_path.h"

#include "world/vehicle.h"

/* A recorded path has speeds of 0 wherever it stood, which must not strand the vehicle; m/s, for a
 * car of full size. */
static const double slowest = 1;
/* Planners approach a cruising speed gently, so a lower one starts early, at this rate; m/s². */
static const double easing_decel = 0.7;

static hp_segment piece_of(const hp_mission *mission, int i) {
    return (hp_segment){mission->path[i], mission->path[(i + 1) % mission->path_count]};
}

/* The nearest piece within `reach` along the path from `first`, so a crossing causes no jump. */
static int nearest_piece(const hp_mission *mission, int first, double reach, hp_point point) {
    int pieces = mission->path_count - (mission->laps == 0);
    int nearest = first;
    double least = INFINITY;
    for (int step = 0; step < (mission->laps ? pieces : pieces - first) && reach > 0; step++) {
        hp_segment piece = piece_of(mission, (first + step) % pieces);
        double distance = hp_segment_point_distance(piece, point);
        if (distance < least) {
            least = distance;
            nearest = (first + step) % pieces;
        }
        if (step > 0) reach -= hp_distance(piece.from, piece.to);
    }
    return nearest;
}

void hp_follow_path_speeds(const hp_mission *mission, const hp_vehicle *vehicle,
                           hp_corridor *corridor) {
    const hp_reference_line *line = &corridor->line;
    const double *speeds = mission->path_speeds;
    double least = slowest * sqrt(hp_vehicle_scale(vehicle));
    for (int i = 0, at = 0; i < line->count; i++) {
        hp_point point = line->points[i].frame.origin;
        at = nearest_piece(mission, at, i == 0 && mission->laps ? INFINITY : 2 * vehicle->length,
                           point);
        double speed = hp_lerp(speeds[at], speeds[(at + 1) % mission->path_count],
                               hp_segment_fraction(piece_of(mission, at), point));
        corridor->sections[i].cruise = (float)hp_max(speed, least);
    }
    for (int i = line->count - 2; i >= 0; i--) {
        double easing =
            sqrt(hp_square(corridor->sections[i + 1].cruise) + 2 * easing_decel * line->spacing);
        corridor->sections[i].cruise = hp_minf(corridor->sections[i].cruise, (float)easing);
    }
}

static bool is_on_grid(const hp_grid *grid, hp_point point) {
    hp_point cell = hp_times(hp_to_frame(&grid->frame, point), 1 / grid->resolution);
    return cell.x >= 1 && cell.x <= grid->columns - 1 && cell.y >= 1 && cell.y <= grid->rows - 1;
}

void hp_stop_at_edge_of_grid(const hp_map *map, const hp_vehicle *vehicle, hp_corridor *corridor) {
    const hp_reference_line *line = &corridor->line;
    int first = hp_reference_index(line, corridor->start);
    int last = hp_reference_index(line, corridor->finish);
    if (map->grid.columns == 0 || is_on_grid(&map->grid, line->points[last].frame.origin)) return;
    while (last > first && !is_on_grid(&map->grid, line->points[last].frame.origin)) last--;
    corridor->end = hp_min(corridor->end, last * line->spacing - 0.75 * vehicle->length);
    corridor->end_reason = "the path leaves the map";
}
