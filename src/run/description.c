#include "run/description.h"

#include <inttypes.h>
#include <string.h>

#include "io/vehicle_edit.h"
#include "world/map.h"
#include "world/vehicle.h"

/* One line of "3 this, 2 that", without those that are 0. */
static void list_counts(FILE *out, const char *label, const char *const *names, const int *counts,
                        int kinds) {
    int listed = 0;
    for (int i = 0; i < kinds; i++) {
        if (counts[i] == 0 || !names[i]) continue;
        if (listed++ == 0) fprintf(out, "  %-10s", label);
        fprintf(out, "%s%d %s", listed > 1 ? ", " : "", counts[i], names[i]);
    }
    if (listed) fputc('\n', out);
}

static void describe_rules(FILE *out, const hp_map *map) {
    static const char *const kind_names[] = {"road",     "bus",      "cycle",   "pavement",
                                             "crossing", "shoulder", "parking", "restricted"};
    static const char *const rule_names[] = {NULL,
                                             "main road",
                                             "give way",
                                             "stop",
                                             "all-way stop",
                                             "right before left",
                                             "giving way to named lanes",
                                             "roundabout",
                                             "two-way",
                                             "no entry",
                                             "with a speed limit"};
    int kinds[HP_COUNT(kind_names)] = {0};
    int rules[HP_COUNT(rule_names)] = {0};
    for (const hp_lane *lane = map->lanes; lane < map->lanes + map->first_twin; lane++) {
        const bool others[] = {lane->rules.yield_count > 0, lane->rules.roundabout,
                               lane->rules.two_way, lane->rules.no_entry,
                               lane->def.speed_limit > 0};
        kinds[lane->rules.kind]++;
        rules[lane->rules.priority]++;
        for (int i = 0; i < HP_COUNT(others); i++)
            rules[HP_PRIORITY_RIGHT_BEFORE_LEFT + 1 + i] += others[i];
    }
    if (kinds[HP_LANE_ROAD] < map->first_twin)
        list_counts(out, "kinds", kind_names, kinds, HP_COUNT(kinds));
    list_counts(out, "rules", rule_names, rules, HP_COUNT(rules));
    if (map->junction_count > 0)
        fprintf(out, "  junctions %d%s\n", map->junction_count,
                map->def.junction_count ? "" : ", inferred from the lanes");
    if (map->left_hand_traffic) fputs("  side      traffic keeps to the left\n", out);
}

static void describe_lights(FILE *out, const hp_map *map) {
    enum { MOST_NAMES = 12 };
    int off = 0;
    for (int i = 0; i < map->light_count; i++) off += map->lights[i].phase_count == 0;
    if (map->light_count == 0) return;
    fprintf(out, "  lights    %d", map->light_count);
    if (off) fprintf(out, "; %d with no cycle, off until set", off);
    fputc(':', out);
    for (int i = 0, named = 0; i < map->light_count && named < MOST_NAMES; i++)
        if (!off || map->lights[i].phase_count == 0) {
            fprintf(out, "%s index %d", named++ ? "," : "", i);
            if (map->lights[i].name) fprintf(out, " (%s)", map->lights[i].name);
        }
    fputs((off ? off : map->light_count) > MOST_NAMES ? ", ...\n" : "\n", out);
}

void hp_describe_map(FILE *out, const hp_scenario *scenario, const hp_map *map) {
    const hp_map_def *def = &scenario->map;
    double length = 0;
    for (int i = 0; i < map->first_twin; i++) length += map->lanes[i].length;
    if (map->lane_count > 0)
        fprintf(out, "  lanelets  %d, %.1f m in all%s\n", map->first_twin, length,
                def->road.closed ? "; the road is closed" : "");
    if (def->lanelet_count > 0) {
        hp_bounds bounds = hp_map_bounds(map);
        fprintf(out, "  extent    x from %.1f to %.1f, y from %.1f to %.1f\n", bounds.low.x,
                bounds.high.x, bounds.low.y, bounds.high.y);
    }
    describe_rules(out, map);
    describe_lights(out, map);
    for (const hp_ignored *ignored = scenario->ignored; ignored; ignored = ignored->next)
        fprintf(out, "  ignored   %s is not obeyed: %d time%s, from line %d\n", ignored->what,
                ignored->count, ignored->count == 1 ? "" : "s", ignored->first_line);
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

void hp_describe_mission(FILE *out, const hp_mission *mission) {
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

void hp_describe_traffic(FILE *out, const hp_scenario *scenario) {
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
    if (!scenario->commonroad.benchmark_id) return;
    for (int i = 0, listed = 0; i < scenario->recorded_count; i++) {
        const hp_recorded_actor *actor = &scenario->recorded[i];
        if (actor->pose_count > 1 && actor->type != HP_OBSTACLE_PEDESTRIAN)
            fprintf(out, "%s%" PRId64, listed++ ? " " : "  for --ego ", actor->id);
        if (listed && i == scenario->recorded_count - 1) fputc('\n', out);
    }
    if (scenario->commonroad.problem_count < 2) return;
    fputs("  problems ", out);
    for (int i = 0; i < scenario->commonroad.problem_count; i++)
        fprintf(out, " %" PRId64, scenario->commonroad.problem_ids[i]);
    fputs("; --problem chooses one, and the first is the default\n", out);
}

void hp_describe_vehicle(FILE *out, const hp_vehicle *vehicle) {
    const char *user = HP_USER_NAMES;
    for (int bit = 1; bit < hp_vehicle_user(vehicle); bit *= 2) user = strchr(user, ' ') + 1;
    fprintf(out, "  vehicle   %.*s, %g by %g m, wheelbase %.3g m, %.5g kg\n",
            (int)strcspn(user, " "), user, vehicle->length, vehicle->width, hp_wheelbase(vehicle),
            vehicle->mass);
    fprintf(out, "            its least turning radius is %.3g m, at the middle of the rear axle\n",
            1 / hp_max_curvature(vehicle));
    hp_vehicle built_in;
    if (hp_vehicle_named(vehicle->name, &built_in, NULL) == HP_OK &&
        built_in.length == vehicle->length && built_in.mass == vehicle->mass)
        return;
    enum { FIRST = 2, PER_LINE = 4 }; /* after the length and the width */
    for (int i = FIRST; hp_vehicle_field_at(i); i++) {
        const hp_vehicle_field *field = hp_vehicle_field_at(i);
        bool ends_line = (i - FIRST) % PER_LINE == PER_LINE - 1 || !hp_vehicle_field_at(i + 1);
        fprintf(out, "%s%s %.6g%s", (i - FIRST) % PER_LINE ? " " : "            ", field->name,
                *(const double *)(const void *)((const char *)vehicle + field->offset),
                ends_line ? "\n" : ",");
    }
}
