#include "route/corridor_build.h"

#include "math/error.h"
#include "motion/speed_profile.h"
#include "route/corners.h"
#include "route/corridor_bounds.h"
#include "route/corridor_junctions.h"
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

/* The line reaches this far behind the start, m, scaled. */
static const double lead_in = 60;
/* A first stretch ends no nearer than this before the end of a lane, m, scaled. */
static const double least_cut = 30;

struct hp_corridor_job {
    builder builder;
    const hp_settings *settings;
    hp_lane_route route;
    double ahead;   /* of a first stretch: the line ends this far from the start; else INFINITY */
    double cut_off; /* of the last leg that the line reaches, m; negative if the route is whole */
    enum { FITTING, CLEARING_CORNERS, FITTING_AGAIN, MEASURING, FINDING_JUNCTIONS, DONE } stage;
    hp_fitter *fitter;
    hp_corner_clearing *corners;
    hp_measurement *measurement;
    hp_junction_scan junctions;
};

static hp_reference_fit fit_to(const builder *self, const hp_point *points, int count,
                               double corner_cut) {
    return (hp_reference_fit){points,
                              count,
                              self->scale,
                              self->drive->line_tolerance * self->scale,
                              hp_tightest_bend(self->vehicle),
                              corner_cut};
}

static hp_status fit_path(const builder *self, const hp_point *points, int count, hp_error *error) {
    hp_reference_fit request = fit_to(self, points, count, 0);
    return hp_fit_reference(&request, self->arena, &self->corridor->line, error);
}

static double default_cruise(const builder *self) {
    double usual = self->corridor && hp_corridor_is_off_road(self->corridor) ? 5 : 10;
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

/* Where the line begins, along the first leg. */
static double line_origin(const hp_corridor_job *job) {
    return hp_max(job->route.start_along - lead_in * job->builder.scale, 0);
}

/* Leaves out the legs that a first stretch does not reach. */
static void cut_route(hp_corridor_job *job) {
    hp_lane_route *route = &job->route;
    double beyond = -route->start_along - job->ahead;
    job->cut_off = -1;
    for (int i = 0; i < route->count; i++) {
        beyond += job->builder.map->lanes[route->legs[i].lane].length;
        if (beyond <= 0) continue;
        route->count = i + 1;
        /* A leg that ends soon is kept whole, so that its stop line is on the line. */
        job->cut_off = beyond > least_cut * job->builder.scale ? beyond : 0;
    }
    if (route->goal_leg >= route->count) route->goal = NULL;
}

static double leg_end(const hp_corridor_job *job, int leg) {
    double length = job->builder.map->lanes[job->route.legs[leg].lane].length;
    return leg == job->route.count - 1 ? length - hp_max(job->cut_off, 0) : length;
}

/* To the lanes' centres. A change at the start is left to the planner; later ones are blended in.
 */
static hp_status begin_line(hp_corridor_job *job, hp_error *error) {
    const builder *self = &job->builder;
    const hp_lane_route *route = &job->route;
    const hp_map *map = self->map;
    double step = self->scale;
    double first = line_origin(job);
    double capacity = 0;
    cut_route(job);
    for (int i = 0; i < route->count; i++)
        capacity += ceil((leg_end(job, i) - (i ? 0 : first)) / step) + 2;
    if (capacity > 1e6)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "the route is longer than %g m", 1e6 * step);
    hp_point *points = HP_NEW(self->scratch, hp_point, capacity);
    if (!points) return HP_OUT_OF_MEMORY(error);
    int count = 0;
    double shift = 0;
    double blend = 1;
    double blended = 0;
    for (int i = 0; i < route->count; i++) {
        int lane = route->legs[i].lane;
        double from = i ? 0 : first;
        double length = leg_end(job, i) - from;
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
    hp_reference_fit request = fit_to(self, points, count, corner_cut(self, route));
    return hp_fitter_begin(&request, self->scratch, &job->fitter, error);
}

static void set_ends_on_lanes(const hp_corridor_job *job) {
    const builder *self = &job->builder;
    hp_corridor *corridor = self->corridor;
    corridor->start =
        hp_reference_follow(&corridor->line,
                            (hp_point){self->mission->start.x, self->mission->start.y},
                            job->route.start_along - line_origin(job))
            .s;
    corridor->finish = corridor->end = corridor->line.length - 0.65 * self->vehicle->length;
    corridor->end_reason = "the road ends";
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
    HP_TRY(fit_path(self, self->mission->path, self->mission->path_count, error));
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
    HP_TRY(fit_path(self, points, (int)count, error));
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

/* ---- The stages that follow the line's points ---- */

static void begin_measuring(hp_corridor_job *job, hp_work *work) {
    const builder *self = &job->builder;
    if (job->route.count > 0) set_ends_on_lanes(job);
    self->corridor->bounded = self->map->lane_count > 0;
    job->measurement =
        hp_begin_measuring(self->map, &job->route, self->vehicle, self->arena, self->corridor);
    job->stage = MEASURING;
    hp_work_spend(work, (int64_t)HP_WORK_LINE_POINT * self->corridor->line.count / 2);
}

static hp_status fit_line(hp_corridor_job *job, hp_work *work, hp_error *error) {
    const builder *self = &job->builder;
    HP_TRY(hp_fitter_advance(job->fitter, self->arena, work, error));
    if (!hp_fitted_line(job->fitter)) return HP_OK;
    self->corridor->line = *hp_fitted_line(job->fitter);
    if (job->stage == FITTING_AGAIN || isfinite(job->ahead)) {
        begin_measuring(job, work);
        return HP_OK;
    }
    job->corners =
        hp_begin_clearing_corners(&self->corridor->line, job->route.start_along - line_origin(job),
                                  self->map, self->vehicle, self->scratch);
    job->stage = CLEARING_CORNERS;
    return HP_OK;
}

static hp_status clear_corners(hp_corridor_job *job, hp_work *work, hp_error *error) {
    const builder *self = &job->builder;
    if (!hp_clear_corners(job->corners, work)) return HP_OK;
    hp_reference_fit request = {hp_cleared_points(job->corners), self->corridor->line.count,
                                self->scale, .tolerance = 0.02 * self->scale};
    if (!request.points) {
        begin_measuring(job, work);
        return HP_OK;
    }
    job->stage = FITTING_AGAIN;
    hp_work_spend(work, (int64_t)HP_WORK_LINE_POINT * request.count);
    return hp_fitter_begin(&request, self->scratch, &job->fitter, error);
}

/* Neither the mission, the road nor the last leg ends where a first stretch does. */
static void leave_open(const hp_corridor_job *job) {
    hp_corridor *corridor = job->builder.corridor;
    corridor->finish = INFINITY;
    corridor->end_reason = "the rest of the route is not ready";
    if (hp_misses_goal(corridor)) corridor->goal = hp_open_goal(NULL);
    hp_corridor_leg *last = &corridor->legs[corridor->leg_count - 1];
    if (corridor->leg_count == job->route.count && job->cut_off > 0)
        last->line = last->to = corridor->line.length + job->cut_off;
}

static hp_status measure(hp_corridor_job *job, hp_work *work, hp_error *error) {
    const builder *self = &job->builder;
    if (!hp_measure_corridor(job->measurement, work) || self->arena->failed) return HP_OK;
    if (job->cut_off >= 0) leave_open(job);
    if (hp_misses_goal(self->corridor))
        return HP_FAIL(error, HP_ERROR_NO_ROUTE, HP_MISSED_GOAL_REASON);
    job->stage = FINDING_JUNCTIONS;
    return HP_OK;
}

static void complete(hp_corridor_job *job, hp_work *work) {
    const builder *self = &job->builder;
    hp_corridor *corridor = self->corridor;
    if (!hp_find_junctions(&job->junctions, self->map, self->vehicle, self->arena, corridor,
                           work) ||
        hp_work_is_spent(work))
        return;
    if (self->mission->path_count > 0) hp_stop_at_edge_of_grid(self->map, self->vehicle, corridor);
    if (!hp_find_tight_spots(self->map, self->vehicle, self->arena, corridor)) return;
    set_speeds(self, job->settings);
    hp_work_spend(work, (int64_t)HP_WORK_LINE_POINT * corridor->line.count);
    job->stage = DONE;
}

hp_status hp_corridor_job_advance(hp_corridor_job *self, hp_work *work, hp_error *error) {
    while (!self->builder.arena->failed && !self->builder.scratch->failed) {
        if (self->stage == DONE || hp_work_is_spent(work)) return HP_OK;
        if (self->stage == CLEARING_CORNERS)
            HP_TRY(clear_corners(self, work, error));
        else if (self->stage == MEASURING)
            HP_TRY(measure(self, work, error));
        else if (self->stage == FINDING_JUNCTIONS)
            complete(self, work);
        else
            HP_TRY(fit_line(self, work, error));
    }
    return HP_OUT_OF_MEMORY(error);
}

/* ---- All at once ---- */

static hp_corridor_job make_job(const hp_map *map, const hp_mission *mission,
                                const hp_vehicle *vehicle, const hp_settings *settings) {
    return (hp_corridor_job){
        .builder = {map, mission, vehicle, &settings->drive, hp_vehicle_scale(vehicle)},
        .settings = settings,
        .route = {.goal = mission->goal_count ? mission->goals : NULL},
        .ahead = INFINITY,
        .cut_off = -1};
}

hp_route_request hp_route_request_for(const hp_mission *mission, const hp_vehicle *vehicle,
                                      const hp_settings *settings) {
    builder self = make_job(NULL, mission, vehicle, settings).builder;
    return (hp_route_request){vehicle, self.drive->lane_change_cost * self.scale,
                              wanted_length(&self)};
}

static hp_status build(hp_corridor_job *job, hp_error *error) {
    const builder *self = &job->builder;
    const hp_mission *mission = self->mission;
    hp_work work = hp_work_unlimited();
    if (mission->path_count > 0) {
        HP_TRY(mission->laps ? line_from_laps(self, error) : line_from_path(self, error));
    } else if (self->map->lane_count == 0) {
        if (mission->goal_count == 0)
            return HP_FAIL(error, HP_ERROR_NO_ROUTE,
                           "there is neither a path nor a lane to follow, nor a goal");
        HP_TRY(hp_build_off_road_corridor(self->map, mission, self->vehicle, job->settings,
                                          self->arena, self->corridor, &job->route.goal, error));
    } else {
        hp_route_request request = hp_route_request_for(mission, self->vehicle, job->settings);
        HP_TRY(hp_route_lanes(self->map, mission, &request, self->scratch, &job->route, error));
        HP_TRY(begin_line(job, error));
    }
    if (!job->fitter) begin_measuring(job, &work);
    return hp_corridor_job_advance(job, &work, error);
}

hp_status hp_build_corridor(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_arena *arena, hp_corridor *corridor,
                            hp_error *error) {
    hp_arena scratch = hp_arena_make(&arena->allocator);
    hp_corridor_job job = make_job(map, mission, vehicle, settings);
    *corridor = (hp_corridor){0};
    job.builder.arena = arena;
    job.builder.scratch = &scratch;
    job.builder.corridor = corridor;
    hp_status status = build(&job, error);
    hp_arena_release(&scratch);
    return status;
}

void hp_corridor_set_speeds(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                            const hp_settings *settings, hp_corridor *corridor) {
    builder self = make_job(map, mission, vehicle, settings).builder;
    self.corridor = corridor;
    set_speeds(&self, settings);
}

/* ---- A piece at a time ---- */

hp_status hp_corridor_job_begin(const hp_map *map, const hp_mission *mission,
                                const hp_vehicle *vehicle, const hp_settings *settings,
                                const hp_lane_route *route, const hp_allocator *allocator,
                                hp_corridor_job **job, hp_error *error) {
    hp_arena arena = hp_arena_make(allocator);
    hp_corridor_job *self = *job = HP_NEW(&arena, hp_corridor_job, 1);
    hp_corridor *corridor = HP_NEW(&arena, hp_corridor, 1);
    hp_leg *legs = HP_COPY(&arena, hp_leg, route->legs, route->count);
    map = HP_COPY(&arena, hp_map, map, 1);
    mission = HP_COPY(&arena, hp_mission, mission, 1);
    hp_arena *lasting = HP_COPY(&arena, hp_arena, &arena, 1);
    if (!lasting) return HP_OUT_OF_MEMORY(error);
    *self = make_job(map, mission, vehicle, settings);
    self->builder.arena = self->builder.scratch = lasting;
    self->builder.corridor = corridor;
    self->route = *route;
    self->route.legs = legs;
    return begin_line(self, error);
}

const hp_corridor *hp_built_corridor(const hp_corridor_job *self) {
    return self->stage == DONE ? self->builder.corridor : NULL;
}

double hp_corridor_job_length(const hp_corridor_job *self) {
    double length = -line_origin(self);
    for (int i = 0; i < self->route.count; i++) length += leg_end(self, i);
    return length;
}

hp_status hp_build_first_stretch(const hp_corridor_job *job, double ahead, hp_arena *arena,
                                 hp_work *work, hp_corridor *corridor, hp_error *error) {
    hp_corridor_job first = {
        .builder = job->builder, .settings = job->settings, .route = job->route, .ahead = ahead};
    hp_work whole = hp_work_unlimited();
    *corridor = (hp_corridor){0};
    first.builder.arena = first.builder.scratch = arena;
    first.builder.corridor = corridor;
    HP_TRY(begin_line(&first, error));
    hp_status status = hp_corridor_job_advance(&first, &whole, error);
    hp_work_spend(work, hp_work_unlimited().left - whole.left);
    return status;
}
