#include "route/corridor_build.h"

#include "math/error.h"
#include "motion/speed_profile.h"
#include "route/corners.h"
#include "route/corridor_bounds.h"
#include "route/corridor_off_road.h"
#include "route/corridor_path.h"
#include "route/tight_spots.h"
#include "world/reference_fit.h"
#include "world/vehicle.h"

typedef struct builder {
    const hp_map *map;
    const hp_mission *mission;
    const hp_vehicle *vehicle;
    const hp_drive_settings *drive;
    double scale;
    hp_arena *arena, *scratch;
    hp_corridor *corridor;
} builder;

static hp_status fit(const builder *self, const hp_point *points, int count, double corner_cut,
                     hp_error *error) {
    hp_reference_fit request = {points,
                                count,
                                self->scale,
                                self->drive->line_tolerance * self->scale,
                                hp_tightest_bend(self->vehicle),
                                corner_cut};
    return hp_fit_reference(&request, self->arena, &self->corridor->line, error);
}

static double default_cruise(const builder *self) {
    double usual = hp_corridor_is_off_road(self->corridor) ? 5 : 10;
    return hp_max(self->mission->start.speed, usual * sqrt(self->scale));
}

/* The road that the vehicle could need: to the last deadline, and then to stop. */
static double wanted_length(const builder *self) {
    const hp_mission *mission = self->mission;
    double duration = 0;
    for (int i = 0; i < mission->goal_count; i++)
        if (mission->goals[i].time.set)
            duration = hp_max(duration, mission->goals[i].time.max - mission->start.time);
    double speed = 1.5 * hp_max(mission->cruise_speed, default_cruise(self));
    return speed * (hp_min(duration, 3600) + 8);
}

/* How long a lane change that starts with this leg can be. */
static double change_length(const builder *self, const hp_lane_route *route, int leg,
                            double shift) {
    double length = 0;
    for (; leg < route->count && length < 40 * self->scale; leg++) {
        const hp_lane *lane = &self->map->lanes[route->legs[leg].lane];
        if ((shift > 0 ? lane->def.left_neighbor : lane->def.right_neighbor).kind ==
            HP_NEIGHBOR_NONE)
            break;
        length += lane->length;
    }
    return hp_clamp(length, 10 * self->scale, 40 * self->scale);
}

/* What the narrowest lane leaves, once the rear wheels have cut further in than the centre. */
static double corner_cut(const builder *self, const hp_lane_route *route) {
    double cut = self->drive->corner_cut * self->scale;
    for (int i = 0; i < route->count; i++) {
        int lane = route->legs[i].lane;
        double width = hp_lane_at(self->map, lane, self->map->lanes[lane].length / 2).width;
        cut = hp_min(cut, (width - self->vehicle->width) / 2 - 0.35 * self->scale);
    }
    return cut;
}

static hp_status fit_lanes(const builder *self, const hp_point *points, int count, double start,
                           double cut, hp_error *error) {
    hp_reference_line *line = &self->corridor->line;
    HP_TRY(fit(self, points, count, cut, error));
    points = hp_clear_corners(line, start, self->map, self->vehicle, self->scratch);
    if (!points) return self->scratch->failed ? HP_OUT_OF_MEMORY(error) : HP_OK;
    return hp_fit_reference(
        &(hp_reference_fit){points, line->count, self->scale, 0.02 * self->scale, 0, 0},
        self->arena, line, error);
}

/* The lanes' centres. A change at the start is left to the planner; later ones are blended in. */
static hp_status line_from_route(const builder *self, const hp_lane_route *route, hp_error *error) {
    const hp_map *map = self->map;
    double step = self->scale;
    double capacity = 0;
    for (int i = 0; i < route->count; i++)
        capacity += ceil(map->lanes[route->legs[i].lane].length / step) + 1;
    if (capacity > 1e6)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the route is longer than %g m", 1e6 * step);
    hp_point *points = HP_NEW(self->scratch, hp_point, capacity);
    if (!points) return HP_OUT_OF_MEMORY(error);
    int count = 0;
    double first = hp_max(route->start_along - 60 * self->scale, 0);
    double shift = 0;
    double blend = 1;
    double blended = 0;
    for (int i = 0; i < route->count; i++) {
        int lane = route->legs[i].lane;
        double from = i ? 0 : first;
        double length = map->lanes[lane].length - from;
        if (count > 0 && route->legs[i].from != lane) {
            shift = hp_lane_project(map, lane, points[count - 1], 0).offset;
            blend = change_length(self, route, i, shift);
            blended = 0;
        }
        int steps = hp_maxi((int)ceil(length / step - 1e-3), 1);
        for (int j = i > 0; j <= steps; j++) {
            hp_frame frame = hp_lane_at(map, lane, from + length * j / steps).frame;
            blended += length / steps;
            points[count++] =
                hp_from_frame(&frame, (hp_point){0, shift * (1 - hp_smoothstep(blended / blend))});
        }
    }
    HP_TRY(
        fit_lanes(self, points, count, route->start_along - first, corner_cut(self, route), error));
    hp_corridor *corridor = self->corridor;
    corridor->start =
        hp_reference_follow(&corridor->line,
                            (hp_point){self->mission->start.x, self->mission->start.y},
                            route->start_along - first)
            .s;
    corridor->finish = corridor->end = corridor->line.length - 0.65 * self->vehicle->length;
    corridor->end_reason = "the road ends";
    return HP_OK;
}

/* The earliest place that fits the start about as well as any, since a path may return to it. */
static double find_start(const builder *self) {
    const hp_reference_line *line = &self->corridor->line;
    hp_frame start =
        hp_frame_at(self->mission->start.x, self->mission->start.y, self->mission->start.yaw);
    double least = INFINITY;
    int best = 0;
    for (int i = 0; i < line->count; i++) {
        const hp_frame *at = &line->points[i].frame;
        double misfit = hp_distance(at->origin, start.origin) +
                        2 * self->scale * hp_distance(at->axis, start.axis);
        if (misfit < least - self->scale) {
            least = misfit;
            best = i;
        }
    }
    return hp_reference_follow(line, start.origin, best * line->spacing).s;
}

static hp_status line_from_path(const builder *self, hp_error *error) {
    hp_corridor *corridor = self->corridor;
    HP_TRY(fit(self, self->mission->path, self->mission->path_count, 0, error));
    corridor->start = find_start(self);
    corridor->finish = corridor->end = corridor->line.length;
    corridor->end_reason =
        corridor->start >= corridor->end ? "already past the end of the path" : "the path ends";
    return HP_OK;
}

/* Laps are laid end to end, with a lead-in and a run-out, so that the line never wraps. */
static hp_status line_from_laps(const builder *self, hp_error *error) {
    const hp_mission *mission = self->mission;
    const hp_point *path = mission->path;
    hp_point start = {mission->start.x, mission->start.y};
    int lap = mission->path_count;
    int nearest = 0;
    double lap_length = 0;
    double least = INFINITY;
    for (int i = 0; i < lap; i++) {
        hp_segment piece = {path[i], path[(i + 1) % lap]};
        double distance = hp_segment_point_distance(piece, start);
        lap_length += hp_distance(piece.from, piece.to);
        if (distance >= least) continue;
        least = distance;
        nearest = i;
    }
    int lead = 0;
    double lead_length = 0;
    for (; lead < lap && lead_length < 40 * self->scale; lead++)
        lead_length += hp_distance(path[(nearest + 2 * lap - lead - 1) % lap],
                                   path[(nearest + lap - lead) % lap]);
    double count = lead + (mission->laps + hp_min(wanted_length(self) / lap_length, 4)) * lap + 2;
    if (!(count < 1e7))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the laps have more than ten million points");
    hp_point *points = HP_NEW(self->scratch, hp_point, count);
    if (!points) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < (int)count; i++) points[i] = path[(nearest + lap - lead + i) % lap];
    HP_TRY(fit(self, points, (int)count, 0, error));
    hp_corridor *corridor = self->corridor;
    double hint = lead_length + hp_distance(path[nearest], start);
    corridor->finish = corridor->start = hp_reference_follow(&corridor->line, start, hint).s;
    for (int i = 0; i < mission->laps; i++)
        corridor->finish =
            hp_reference_follow(&corridor->line, start, corridor->finish + lap_length).s;
    corridor->end = corridor->line.length;
    corridor->end_reason = "the laps are done";
    return HP_OK;
}

static void set_speeds(const builder *self, const hp_settings *settings) {
    hp_corridor *corridor = self->corridor;
    const hp_reference_line *line = &corridor->line;
    const hp_vehicle *vehicle = self->vehicle;
    hp_accel_limits limits = hp_ordinary_limits(vehicle, settings);
    const hp_mission *mission = self->mission;
    bool own_speeds = mission->path_speeds && mission->path_count > 1 && mission->cruise_speed == 0;
    if (own_speeds) hp_follow_path_speeds(mission, vehicle, corridor);
    double next = 0;
    for (int i = line->count - 1; i >= 0; i--) {
        hp_section *section = &corridor->sections[i];
        double legal = hp_legal_speed(section, vehicle, settings);
        double cruise = own_speeds ? section->cruise : mission->cruise_speed;
        if (cruise == 0)
            cruise = isfinite(section->legal_speed) ? section->legal_speed : default_cruise(self);
        if (settings->drive.obey_speed_limits) cruise = hp_min(cruise, section->legal_speed);
        section->cruise = (float)hp_min(cruise, legal);
        double slope = hp_reference_curvature_slope(line, i * line->spacing);
        next = hp_min(legal, hp_corridor_speed_at(corridor, vehicle, i, slope, next, &limits));
        section->safe_speed = (float)next;
    }
}

static hp_status build(const builder *self, const hp_settings *settings, hp_error *error) {
    const hp_mission *mission = self->mission;
    hp_lane_route route = {.goal = mission->goal_count ? mission->goals : NULL};
    if (mission->path_count > 0) {
        HP_TRY(mission->laps ? line_from_laps(self, error) : line_from_path(self, error));
    } else if (self->map->lane_count == 0) {
        if (mission->goal_count == 0)
            return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                           "there is neither a path nor a lane to follow, nor a goal");
        HP_TRY(hp_build_off_road_corridor(self->map, mission, self->vehicle, settings, self->arena,
                                          self->corridor, &route.goal, error));
    } else {
        HP_TRY(hp_route_lanes(self->map, mission,
                              &(hp_route_request){self->vehicle,
                                                  self->drive->lane_change_cost * self->scale,
                                                  wanted_length(self)},
                              self->scratch, &route, error));
        HP_TRY(line_from_route(self, &route, error));
    }
    self->corridor->bounded = self->map->lane_count > 0;
    HP_TRY(
        hp_measure_corridor(self->map, &route, self->vehicle, self->arena, self->corridor, error));
    if (mission->path_count > 0) hp_stop_at_edge_of_grid(self->map, self->vehicle, self->corridor);
    if (!hp_find_tight_spots(self->map, self->vehicle, self->arena, self->corridor))
        return HP_OUT_OF_MEMORY(error);
    set_speeds(self, settings);
    return HP_OK;
}

hp_status hp_build_corridor(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_arena *arena, hp_corridor *corridor,
                            hp_error *error) {
    hp_arena scratch = hp_arena_make(&arena->allocator);
    builder self = {map,   mission,  vehicle, &settings->drive, hp_vehicle_scale(vehicle),
                    arena, &scratch, corridor};
    hp_status status = build(&self, settings, error);
    hp_arena_release(&scratch);
    return status;
}

void hp_corridor_set_speeds(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_corridor *corridor) {
    set_speeds(&(builder){.map = map,
                          .mission = mission,
                          .vehicle = vehicle,
                          .drive = &settings->drive,
                          .scale = hp_vehicle_scale(vehicle),
                          .corridor = corridor},
               settings);
}
