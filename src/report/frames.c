#include "report/frames.h"

#include <stdlib.h>
#include <string.h>

#include "pilot/pilot.h"
#include "report/world.h"
#include "world/live_layer.h"

enum {
    LONGEST_FRAME = 400000, /* bytes of JSON; later marks are counted, not kept */
    MOST_POINTS = 20000,    /* of one mark */
    HEAT_COLUMNS = 128,
    HEAT_ROWS = 64,
    HEAT_LEVELS = 63,
    MOST_STEPS = 128
};

static const double PLAN_SHARE = 0.4; /* of the bytes; the rest is for the planner's marks */
static const double KEY_CREDIT = 0.1; /* how far ahead of its allowance a key cycle may spend */

/* Later maps and missions come on top of those bytes, with these shares of them. */
static const double MAP_SHARE = 0.5, MISSION_SHARE = 0.1;

hp_frames hp_frames_make(hp_page *page, const hp_run *run, int run_index, hp_raster raster,
                         double bytes) {
    return (hp_frames){.page = page,
                       .run = run,
                       .run_index = run_index,
                       .raster = raster,
                       .plans = {.bytes = bytes * PLAN_SHARE},
                       .marks = {.bytes = bytes * (1 - PLAN_SHARE)},
                       .maps = {.bytes = bytes * MAP_SHARE},
                       .missions = {.bytes = bytes * MISSION_SHARE},
                       .map = run->map};
}

static double flush(const hp_frames *self, const char *kind, int cycle) {
    char name[64];
    if (cycle < 0)
        snprintf(name, sizeof name, "%s-%d", kind, self->run_index);
    else
        snprintf(name, sizeof name, "%s-%d-%d", kind, self->run_index, cycle);
    return (double)hp_page_flush(self->page, name);
}

/* ---- Pacing ---- */

/* The cycles that people jump to: those of events, of which the outcome is one. */
static bool holds_event(hp_frames *self, int cycle) {
    const hp_run *run = self->run;
    double end = cycle + 1 < run->cycle_count ? run->cycles[cycle + 1].time - 1e-6 : INFINITY;
    int first = self->next_event;
    while (self->next_event < run->event_count && run->events[self->next_event].time < end)
        self->next_event++;
    return self->next_event > first;
}

static bool can_afford(const hp_frames *self, const hp_allowance *allowance, int cycle) {
    if (cycle + 1 == self->run->cycle_count) return true;
    double share = (cycle + 1.0) / self->run->cycle_count + (self->is_key ? KEY_CREDIT : 0);
    return allowance->spent <= allowance->bytes * share;
}

static bool before_cycle(void *user, int cycle) {
    hp_frames *self = user;
    self->is_key = holds_event(self, cycle);
    self->drawing = can_afford(self, &self->marks, cycle);
    self->mark_count = self->marks_dropped = 0;
    if (self->drawing) fputs("{\"marks\":[", self->page->json);
    self->explanation.decision[0] = '\0';
    self->explanation.cost_count = 0;
    self->explanation.has_runner_up = false;
    /* The explanation goes with the plan, which is kept in more cycles than the marks are. */
    return self->drawing || can_afford(self, &self->plans, cycle);
}

/* ---- The planner's marks ---- */

static int index_of(hp_names *names, const char *name) {
    for (int i = 0; i < names->count; i++)
        if (strncmp(names->names[i], name, sizeof names->names[i] - 1) == 0) return i;
    if (names->count == HP_MAX_NAMES) return HP_MAX_NAMES - 1;
    snprintf(names->names[names->count], sizeof names->names[0], "%s",
             names->count == HP_MAX_NAMES - 1 ? "others" : name);
    return names->count++;
}

/* `kept` of `count` indices, evenly spread, with the first and the last. */
static size_t spread(int index, int kept, int count) {
    return kept > 1 ? (size_t)lround((double)index * (count - 1) / (kept - 1)) : 0;
}

/* Its ends, then rows, lowest value, highest value, and a level for each cell. */
static void encode_heat(FILE *json, const hp_raster *raster, const hp_mark *mark) {
    int all_columns = mark->point_count / 2;
    int columns = hp_mini(all_columns, HEAT_COLUMNS);
    int rows = hp_mini(mark->rows, HEAT_ROWS);
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < (size_t)all_columns * (size_t)mark->rows; i++) {
        if (!isfinite(mark->values[i])) continue;
        low = hp_min(low, mark->values[i]);
        high = hp_max(high, mark->values[i]);
    }
    hp_point ends[HEAT_COLUMNS][2] = {0};
    for (int i = 0; i < columns; i++)
        memcpy(ends[i], &mark->points[2 * spread(i, columns, all_columns)], sizeof ends[i]);
    hp_encode_points(json, raster, ends[0], 2 * columns);
    fprintf(json, ",%d,", rows);
    hp_encode_number(json, low);
    fputc(',', json);
    hp_encode_number(json, high);
    fputc(',', json);
    hp_series levels = hp_series_open(json, 1.0 / HEAT_LEVELS);
    for (int i = 0; i < columns; i++) {
        const float *column = &mark->values[spread(i, columns, all_columns) * (size_t)mark->rows];
        for (int k = 0; k < rows; k++)
            hp_series_add(&levels, (column[spread(k, rows, mark->rows)] - low) /
                                       (high > low ? high - low : 1));
    }
    hp_series_close(&levels);
}

static bool is_drawable(const hp_mark *mark) {
    if (!mark->points || mark->point_count < 1 || (unsigned)mark->kind > HP_MARK_LABEL ||
        (unsigned)mark->view > HP_VIEW_DISTANCE_TIME)
        return false;
    if (mark->kind == HP_MARK_HEAT) return mark->values && mark->rows > 0 && mark->point_count > 1;
    return mark->kind != HP_MARK_LABEL || mark->tag;
}

/* [layer, kind, view, tag or -1, cost or text, points, ...] */
static void draw(void *user, const hp_mark *mark) {
    hp_frames *self = user;
    FILE *json = self->page->json;
    if (hp_explanation_take(&self->explanation, mark) || !self->drawing || !is_drawable(mark))
        return;
    if (ftell(json) > LONGEST_FRAME) {
        self->marks_dropped++;
        return;
    }
    hp_raster raster = self->raster;
    if (mark->view == HP_VIEW_DISTANCE_TIME) raster = (hp_raster){.unit = {0.01, raster.unit.y}};
    bool tagged = mark->tag && *mark->tag && mark->kind != HP_MARK_LABEL;
    fprintf(json, "%s[%d,%d,%d,%d,", hp_comma(self->mark_count++),
            index_of(&self->layers, mark->layer ? mark->layer : "planner"), mark->kind, mark->view,
            tagged ? index_of(&self->tags, mark->tag) : -1);
    if (mark->kind == HP_MARK_LABEL)
        hp_encode_text(json, mark->tag);
    else
        hp_encode_cost(json, tagged ? 0 : mark->value);
    fputc(',', json);
    int count = hp_mini(mark->point_count, MOST_POINTS);
    if (mark->kind == HP_MARK_HEAT)
        encode_heat(json, &raster, mark);
    else if (mark->kind == HP_MARK_POINTS)
        hp_encode_points(json, &raster, mark->points, count);
    else
        hp_encode_line(json, &raster, mark->points, count);
    if (mark->kind != HP_MARK_HEAT && count < mark->point_count) self->marks_dropped++;
    fputc(']', json);
}

/* ---- The pilot's own ---- */

static void encode_predictions(const hp_frames *self, const hp_prediction *prediction) {
    FILE *json = self->page->json;
    int written = 0;
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        hp_point path[MOST_STEPS];
        int count = 0;
        for (int k = forecast->first; k <= forecast->last && count < MOST_STEPS; k++)
            path[count++] = hp_forecast_world_box(prediction, forecast, k).frame.origin;
        if (forecast->stands || count < 2) continue;
        fputs(hp_comma(written++), json);
        hp_encode_line(json, &self->raster, path, count);
    }
}

/* [light, colour] for each whose cycle a report overrules. */
static void encode_reported_lights(const hp_frames *self, const hp_setup *setup, int cycle) {
    for (int i = 0, written = 0; i < setup->map->light_count; i++)
        if (hp_is_light_reported(setup, i, self->run->cycles[cycle].time))
            fprintf(self->page->json, "%s[%d,%d]", hp_comma(written++), i,
                    setup->light_reports[i].color);
}

static void encode_plan(const hp_frames *self, const hp_pilot *pilot, int cycle) {
    FILE *json = self->page->json;
    const hp_trajectory *plan = hp_pilot_get_trajectory(pilot);
    hp_point path[HP_TRAJECTORY_CAPACITY];
    for (int i = 0; i < plan->count; i++)
        path[i] = (hp_point){plan->points[i].x, plan->points[i].y};
    fputs("{\"path\":", json);
    hp_encode_line(json, &self->raster, path, plan->count);
    fputs(",\"reason\":", json);
    hp_encode_text(json, hp_pilot_get_status(pilot)->reason);
    fputc(',', json);
    hp_encode_explanation(json, &self->explanation);
    fputs(",\"predictions\":[", json);
    encode_predictions(self, hp_pilot_prediction(pilot));
    fputs("],\"lights\":[", json);
    encode_reported_lights(self, hp_pilot_setup(pilot), cycle);
    fputs("]}", json);
}

/* Returns the bytes written. */
static double write_route(hp_frames *self, const hp_setup *setup, int cycle) {
    const hp_reference_line *line = &setup->corridor->line;
    hp_point *route = calloc((size_t)line->count, sizeof *route);
    if (!route) {
        self->page->out_of_memory = true;
        return 0;
    }
    for (int i = 0; i < line->count; i++) route[i] = line->points[i].frame.origin;
    hp_encode_line(self->page->json, &self->raster, route, line->count);
    free(route);
    self->route_revision = setup->revision;
    return flush(self, "route", cycle);
}

static void draw_points(hp_frames *self, const char *layer, const char *tag, const hp_point *points,
                        int count) {
    draw(self, &(hp_mark){.layer = layer,
                          .kind = HP_MARK_POINTS,
                          .tag = tag,
                          .points = points,
                          .point_count = count});
}

static void draw_live_grid(hp_frames *self, const hp_live_layer *live) {
    hp_point *centers = calloc(MOST_POINTS, sizeof *centers);
    if (!centers) {
        self->page->out_of_memory = true;
        return;
    }
    int count = 0;
    hp_cell cell;
    for (int cursor = 0; count < MOST_POINTS && hp_live_next_outline_cell(live, &cursor, &cell);)
        centers[count++] = hp_grid_center(&live->window, cell);
    draw_points(self, "live grid", "occupied", centers, count);
    free(centers);
}

static void draw_live_layer(hp_frames *self, const hp_live_layer *live) {
    if (!live) return;
    draw_points(self, "lidar points", "returns", live->points, live->point_count);
    if (live->window.columns > 0) draw_live_grid(self, live);
}

static void new_map(void *user, const hp_map *map, const hp_grid_def *grid) {
    hp_frames *self = user;
    size_t bytes = grid->cells ? (size_t)grid->columns * (size_t)grid->rows : 0;
    free(self->cells);
    self->cells = bytes ? malloc(bytes) : NULL;
    self->page->out_of_memory |= bytes && !self->cells;
    self->grid = *grid;
    self->grid.cells = self->cells ? memcpy(self->cells, grid->cells, bytes) : NULL;
    self->map = map;
    self->map_is_new = true;
}

/* One that cannot be afforded yet is written later, unless another has replaced it by then. */
static void write_changes(hp_frames *self, const hp_setup *setup, int cycle) {
    hp_page *page = self->page;
    if (self->map_is_new && can_afford(self, &self->maps, cycle)) {
        page->out_of_memory |=
            !hp_encode_map(page->json, self->run, self->map, &self->grid, &self->raster);
        self->maps.spent += flush(self, "map", cycle);
        self->map_is_new = false;
    }
    if (setup->mission_revision != self->mission_revision &&
        can_afford(self, &self->missions, cycle)) {
        page->out_of_memory |=
            !hp_encode_mission(page->json, self->run, self->map, setup->mission, &self->raster);
        self->missions.spent += flush(self, "mission", cycle);
        self->mission_revision = setup->mission_revision;
    }
}

static void after_cycle(void *user, int cycle, const hp_pilot *pilot) {
    hp_frames *self = user;
    if (self->drawing) {
        draw_live_layer(self, hp_pilot_setup(pilot)->map->live);
        fprintf(self->page->json, "],\"dropped\":%d}", self->marks_dropped);
        self->marks.spent += flush(self, "marks", cycle);
    }
    if (can_afford(self, &self->plans, cycle)) {
        encode_plan(self, pilot, cycle);
        self->plans.spent += flush(self, "plan", cycle);
        const hp_setup *setup = hp_pilot_setup(pilot);
        if (cycle == 0)
            write_route(self, setup, cycle);
        else if (setup->revision != self->route_revision)
            self->plans.spent += write_route(self, setup, cycle);
    }
    write_changes(self, hp_pilot_setup(pilot), cycle);
    self->drawing = false;
}

hp_run_observer hp_frames_observer(hp_frames *frames) {
    return (hp_run_observer){.before_cycle = before_cycle,
                             .draw = draw,
                             .after_cycle = after_cycle,
                             .user = frames,
                             .new_map = new_map};
}

static void encode_names(FILE *json, const hp_names *names) {
    for (int i = 0; i < names->count; i++) {
        fputs(hp_comma(i), json);
        hp_encode_text(json, names->names[i]);
    }
}

void hp_frames_finish(hp_frames *frames) {
    FILE *json = frames->page->json;
    fputs("{\"layers\":[", json);
    encode_names(json, &frames->layers);
    fputs("],\"tags\":[", json);
    encode_names(json, &frames->tags);
    fputs("]}", json);
    flush(frames, "names", -1);
    free(frames->cells);
}
