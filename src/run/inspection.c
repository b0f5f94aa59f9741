#include "run/inspection.h"

#include <inttypes.h>
#include <stdarg.h>

#include "io/output.h"
#include "math/error.h"
#include "motion/body_span.h"
#include "pilot/pilot.h"
#include "report/report.h"
#include "run/config.h"
#include "run/description.h"
#include "sim/line_shift.h"
#include "sim/record.h"
#include "sim/scoring.h"
#include "sim/traffic.h"

typedef struct inspection {
    FILE *out;
    hp_run run;
    int warnings;
} inspection;

__attribute__((format(printf, 2, 3))) static void warn(inspection *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("  warning   ", self->out);
    vfprintf(self->out, format, values);
    fputc('\n', self->out);
    va_end(values);
    self->warnings++;
}

static void check_path(inspection *self, const hp_mission *mission) {
    int repeats = 0;
    int longest_at = 0;
    double longest = 0;
    double length = 0;
    for (int i = 1; i < mission->path_count; i++) {
        double step = hp_distance(mission->path[i - 1], mission->path[i]);
        repeats += step == 0;
        length += step;
        if (step > longest) longest_at = i;
        longest = hp_max(longest, step);
    }
    if (repeats) warn(self, "%d points of the path repeat the one before", repeats);
    if (mission->path_count > 20 && longest > 50 * (length - longest) / (mission->path_count - 2))
        warn(self, "the path jumps %.1f m to its point %d", longest, longest_at + 1);
}

static void check_overlaps(inspection *self, const hp_body *bodies, int count) {
    for (int i = 0; i < count; i++) {
        hp_box box = hp_moving_box_of_body(&bodies[i]).box;
        for (int j = 0; j < i && bodies[i].pose.speed != 0; j++) {
            hp_box other = hp_moving_box_of_body(&bodies[j]).box;
            if (bodies[j].exact.shape_count || hp_box_separation(&box, &other) >= 0) continue;
            warn(self, "road users %" PRId64 " and %" PRId64 " overlap at the start", bodies[j].id,
                 bodies[i].id);
            return;
        }
    }
}

static void check_vehicle(inspection *self, const hp_vehicle *vehicle) {
    double share = hp_wheelbase(vehicle) / vehicle->length;
    if (share < 0.3 || share > 1)
        warn(self, "a wheelbase of %.2f m is odd for a vehicle %.2f m long", hp_wheelbase(vehicle),
             vehicle->length);
}

/* The centre of the body runs on a wider circle than its rear axle. */
static void check_bend(inspection *self, const hp_vehicle *vehicle,
                       const hp_reference_point *tightest) {
    double least_radius = hypot(1 / hp_max_curvature(vehicle), vehicle->rear_axle);
    if (fabs(tightest->curvature) * least_radius > 1.02)
        warn(self, "the bend at (%.1f, %.1f) has a radius of %.1f m, and the vehicle needs %.1f m",
             tightest->frame.origin.x, tightest->frame.origin.y, 1 / fabs(tightest->curvature),
             least_radius);
}

/* Names the first place where no offset from the line has room for the body. */
static void check_width(inspection *self, const hp_setup *setup, double end) {
    const hp_corridor *corridor = setup->corridor;
    const hp_reference_line *line = &corridor->line;
    double first_tight = corridor->tight_spot_count ? corridor->tight_spots[0].from : INFINITY;
    for (int i = hp_reference_index(line, corridor->start + setup->vehicle->length / 2);
         i * line->spacing < hp_min(hp_min(end, corridor->end), first_tight); i++) {
        hp_span room = hp_body_span(corridor, setup->vehicle, i * line->spacing, 0);
        if (room.left > room.right) continue;
        warn(self, "at (%.1f, %.1f), the road may be too narrow for this vehicle",
             line->points[i].frame.origin.x, line->points[i].frame.origin.y);
        return;
    }
}

static void check_goal_is_on_road(inspection *self, const hp_setup *setup) {
    const double edge_room = 0.3; /* m, scaled: about what a planner keeps from an edge */
    const hp_corridor_goal *goal = &setup->corridor->goal;
    if (!goal->has_place) return;
    hp_span room = hp_body_span(setup->corridor, setup->vehicle, (goal->s_min + goal->s_max) / 2,
                                edge_room * setup->scale);
    if (goal->d_min > room.left || goal->d_max < room.right)
        warn(self, "the goal is so far to the side that the centre of the body may not reach it");
}

static void check_course(inspection *self, const hp_setup *setup) {
    const hp_corridor *corridor = setup->corridor;
    const hp_state *start = &setup->mission->start;
    double end = corridor->goal.has_place ? corridor->goal.s_min : corridor->finish;
    hp_reference_point tightest = {0};
    int off_road = 0;
    for (int i = hp_reference_index(&corridor->line, corridor->start);
         i <= hp_reference_index(&corridor->line, end); i++) {
        if (fabs(corridor->line.points[i].curvature) > fabs(tightest.curvature))
            tightest = corridor->line.points[i];
        off_road += corridor->sections[i].left < 0 || corridor->sections[i].right > 0;
    }
    fprintf(self->out, "  route     %.1f m", hp_max(end - corridor->start, 0));
    if (fabs(tightest.curvature) > 1e-4)
        fprintf(self->out, "; the tightest radius is %.1f m", 1 / fabs(tightest.curvature));
    fputc('\n', self->out);
    check_bend(self, setup->vehicle, &tightest);
    if (corridor->bounded && !hp_corridor_is_off_road(corridor)) {
        check_width(self, setup, end);
        check_goal_is_on_road(self, setup);
    }
    hp_line_shift shift = hp_measure_line_shift(setup);
    if (shift.is_large)
        warn(self, HP_LINE_SHIFT_TEXT, shift.distance, shift.place.x, shift.place.y);
    if (off_road)
        warn(self, "%.0f m of the reference line lie off the road",
             off_road * corridor->line.spacing);
    if (corridor->end < end - setup->scale)
        warn(self, "the vehicle will stop short: %s", corridor->end_reason);
    for (int i = 0; i < corridor->tight_spot_count && corridor->tight_spots[i].from < end; i++) {
        hp_point at = hp_reference_at(&corridor->line, corridor->tight_spots[i].from).frame.origin;
        warn(self, "from (%.1f, %.1f), %s; only auto tries to reverse there", at.x, at.y,
             HP_TIGHT_SPOT_REASON);
    }
    double time = corridor->goal.time_max - start->time;
    double reach = time * (start->speed + time * hp_accel_limit(setup->vehicle, start->speed) / 2);
    if (corridor->goal.has_place && end - corridor->start > reach)
        warn(self, "the goal is further than the vehicle can drive by its deadline");
    double safe = hp_corridor_safe_speed(corridor, corridor->start);
    if (start->speed > 1.5 * safe)
        warn(self, "the start is at %.1f m/s, where the road ahead allows %.1f m/s", start->speed,
             safe);
}

static hp_status check_task(inspection *self, hp_error *error) {
    hp_run *run = &self->run;
    const hp_run_config *config = &run->config;
    const hp_state *start = &config->mission.start;
    fprintf(self->out, "  set-up    %s, %s, %s, %s plant, %s prediction\n", config->planner,
            config->tracker, config->vehicle.name, config->plant, config->prediction);
    hp_describe_vehicle(self->out, &config->vehicle);
    check_vehicle(self, &config->vehicle);
    hp_describe_mission(self->out, &config->mission);
    hp_ego_view ego = {start, &config->vehicle, {start->x, start->y}};
    hp_traffic *traffic = hp_traffic_create(run->scenario, &ego, config->seed, &run->arena);
    if (!traffic) return HP_OUT_OF_MEMORY(error);
    hp_pilot *pilot = NULL;
    hp_error why;
    hp_pilot_def def = {.map = run->map,
                        .vehicle = &config->vehicle,
                        .settings = &config->settings,
                        .mission = config->mission,
                        .planner = config->planner};
    if (hp_pilot_create(&def, &pilot, &why) == HP_OK)
        check_course(self, hp_pilot_setup(pilot));
    else
        warn(self, "%s", why.message);
    hp_pilot_destroy(pilot);
    const hp_body *bodies = NULL;
    int count = hp_traffic_bodies(traffic, &bodies);
    hp_scoring scoring = {.run = run, .world = run->map};
    hp_score_start(&scoring, start, bodies, count);
    if (scoring.verdict.ended) warn(self, "%s", scoring.verdict.reason);
    check_overlaps(self, bodies, count);
    check_path(self, &config->mission);
    return HP_OK;
}

hp_status hp_inspect(FILE *out, const hp_scenario *scenario, const hp_run_options *options,
                     const char *svg, hp_error *error) {
    HP_TRY(hp_run_options_check(options, error));
    inspection self = {.out = out, .run = {.scenario = scenario, .arena = hp_arena_make(NULL)}};
    hp_error why;
    hp_status status = hp_map_create(&scenario->map, &self.run.map, &why);
    if (status != HP_OK) return HP_FAIL(error, status, "%s: %s", scenario->path, why.message);
    fprintf(out, "%s\n", scenario->name);
    hp_describe_map(out, scenario, self.run.map);
    hp_describe_traffic(out, scenario);
    if (hp_configure_run(&self.run, options, &why) == HP_OK)
        status = check_task(&self, error);
    else
        warn(&self, "%s", why.message);
    for (int i = 0; i < scenario->warning_count; i++) warn(&self, "%s", scenario->warnings[i]);
    if (self.warnings == 0) fputs("  nothing looks wrong\n", out);
    if (svg && status == HP_OK) status = hp_write_file(svg, hp_write_map_svg, &self.run, error);
    hp_record_release(&self.run);
    hp_map_destroy(self.run.map);
    hp_arena_release(&self.run.arena);
    return status;
}
