#include "run/inspection.h"

#include <inttypes.h>
#include <stdarg.h>

#include "math/error.h"
#include "pilot/pilot.h"
#include "run/config.h"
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

static void describe_map(FILE *out, const hp_map_def *def, const hp_map *map) {
    double length = 0;
    for (int i = 0; i < map->lane_count; i++) length += map->lanes[i].length;
    if (map->lane_count > 0)
        fprintf(out, "  lanelets  %d, %.1f m in all%s\n", map->lane_count, length,
                def->road.closed ? "; the road is closed" : "");
    if (def->light_count > 0) fprintf(out, "  lights    %d\n", def->light_count);
    if (def->wall_count > 0) fprintf(out, "  walls     %d\n", def->wall_count);
    const hp_grid_def *grid = &def->grid;
    if (!grid->cells) return;
    size_t counts[3] = {0};
    for (size_t i = 0; i < (size_t)grid->columns * (size_t)grid->rows; i++)
        counts[hp_mini(grid->cells[i], HP_CELL_UNKNOWN)]++;
    fprintf(out, "  grid      %d by %d cells of %g m, from (%g, %g) at yaw %g\n", grid->columns,
            grid->rows, grid->resolution, grid->origin.x, grid->origin.y, grid->yaw);
    fprintf(out, "  cells     %zu free, %zu occupied, %zu unknown\n", counts[HP_CELL_FREE],
            counts[HP_CELL_OCCUPIED], counts[HP_CELL_UNKNOWN]);
}

static void describe_range(FILE *out, const char *name, hp_range range, const char *unit) {
    if (range.set) fprintf(out, "; %s %g to %g %s", name, range.min, range.max, unit);
}

static void describe_mission(FILE *out, const hp_mission *mission) {
    const hp_state *start = &mission->start;
    if (mission->path_count > 0)
        fprintf(out, "  path      %d points, %s\n", mission->path_count,
                mission->laps ? "closed" : "open");
    fprintf(out, "  start     (%.2f, %.2f), yaw %.3f, %.1f m/s, at %g s\n", start->x, start->y,
            start->yaw, start->speed, start->time);
    for (int i = 0; i < mission->via_count; i++)
        fprintf(out, "  via       (%.2f, %.2f)\n", mission->vias[i].x, mission->vias[i].y);
    for (int i = 0; i < mission->goal_count; i++) {
        const hp_goal *goal = &mission->goals[i];
        hp_point at = goal->shape_count ? hp_shape_center(goal->shapes) : (hp_point){0};
        if (goal->shape_count)
            fprintf(out, "  goal      around (%.2f, %.2f)", at.x, at.y);
        else if (goal->lanelet_count)
            fprintf(out, "  goal      on any of %d lanelets", goal->lanelet_count);
        else
            fputs("  goal      anywhere", out);
        describe_range(out, "time", goal->time, "s");
        describe_range(out, "speed", goal->speed, "m/s");
        describe_range(out, "yaw", goal->yaw, "rad");
        fputc('\n', out);
    }
}

static void describe_traffic(FILE *out, const hp_scenario *scenario) {
    int standing = 0;
    int reacting = 0;
    for (int i = 0; i < scenario->recorded_count; i++) standing += scenario->recorded[i].permanent;
    int recorded = scenario->recorded_count - standing;
    for (int i = 0; i < scenario->actor_count; i++) {
        const hp_actor *actor = &scenario->actors[i];
        reacting += actor->reacts;
        standing += !actor->reacts && actor->speed == 0 && actor->script_count == 0;
    }
    int others = scenario->recorded_count + scenario->actor_count - recorded - standing - reacting;
    fprintf(out, "  traffic   %d standing, %d recorded, %d scripted, %d reacting, %d random\n",
            standing, recorded, others, reacting, scenario->random_traffic.count);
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

static void check_course(inspection *self, const hp_setup *setup) {
    const hp_corridor *corridor = setup->corridor;
    const hp_state *start = &setup->mission->start;
    double end = corridor->goal.has_place ? corridor->goal.s_min : corridor->finish;
    double tightest = 0;
    int off_road = 0;
    for (int i = hp_reference_index(&corridor->line, corridor->start);
         i <= hp_reference_index(&corridor->line, end); i++) {
        tightest = hp_max(tightest, fabs(corridor->line.points[i].curvature));
        off_road += corridor->sections[i].left < 0 || corridor->sections[i].right > 0;
    }
    fprintf(self->out, "  route     %.1f m", hp_max(end - corridor->start, 0));
    if (tightest > 1e-4) fprintf(self->out, "; the tightest radius is %.1f m", 1 / tightest);
    fputc('\n', self->out);
    if (off_road)
        warn(self, "%.0f m of the reference line lie off the road",
             off_road * corridor->line.spacing);
    if (corridor->end < end - setup->scale)
        warn(self, "the vehicle will stop short: %s", corridor->end_reason);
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
    describe_mission(self->out, &config->mission);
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
    hp_scoring scoring = {.run = run};
    hp_score_start(&scoring, start, bodies, count);
    if (scoring.verdict.ended) warn(self, "%s", scoring.verdict.reason);
    check_overlaps(self, bodies, count);
    check_path(self, &config->mission);
    return HP_OK;
}

hp_status hp_inspect(FILE *out, const hp_scenario *scenario, const hp_run_options *options,
                     hp_error *error) {
    HP_TRY(hp_run_options_check(options, error));
    inspection self = {.out = out, .run = {.scenario = scenario, .arena = hp_arena_make(NULL)}};
    hp_error why;
    hp_status status = hp_map_create(&scenario->map, &self.run.map, &why);
    if (status != HP_OK) return HP_FAIL(error, status, "%s: %s", scenario->path, why.message);
    fprintf(out, "%s\n", scenario->name);
    describe_map(out, &scenario->map, self.run.map);
    describe_traffic(out, scenario);
    if (hp_configure_run(&self.run, options, &why) == HP_OK)
        status = check_task(&self, error);
    else
        warn(&self, "%s", why.message);
    for (int i = 0; i < scenario->warning_count; i++) warn(&self, "%s", scenario->warnings[i]);
    if (self.warnings == 0) fputs("  nothing looks wrong\n", out);
    hp_record_release(&self.run);
    hp_map_destroy(self.run.map);
    hp_arena_release(&self.run.arena);
    return status;
}
