#include "report/report.h"

#include "math/error.h"
#include "report/frames.h"
#include "report/history.h"
#include "report/road_marks.h"
#include "report/scenery.h"
#include "world/map.h"

/* For the planning cycles of all the runs in a page. */
static const double FRAME_BYTES = 1.6e6, FRAME_BYTES_A_SECOND = 20e3, MOST_FRAME_BYTES = 12e6;

typedef struct outlines {
    FILE *json;
    const hp_raster *raster;
    int count;
} outlines;

/* Centimetres for a car, and millimetres for a model of one. */
static hp_raster raster_for(const hp_run *run) {
    double unit = run->config.vehicle.length < 2 ? 0.001 : 0.01;
    return (hp_raster){{round(run->samples[0].x), round(run->samples[0].y)}, {unit, unit}};
}

static void encode_outline(void *user, const char *style, const hp_point *points, int count) {
    outlines *self = user;
    fprintf(self->json, "%s[\"%s\",", hp_comma(self->count++), style);
    hp_encode_line(self->json, self->raster, points, count);
    fputc(']', self->json);
}

static void encode_field(FILE *json, const char *before, const char *name, double number) {
    fprintf(json, "%s\"%s\":", before, name);
    hp_encode_number(json, number);
}

static void encode_light(FILE *json, const hp_light *light, const hp_raster *raster) {
    encode_field(json, "{", "x", light->position.x - raster->origin.x);
    encode_field(json, ",", "y", light->position.y - raster->origin.y);
    encode_field(json, ",", "offset", light->offset);
    fputs(",\"phases\":[", json);
    for (int i = 0; i < light->phase_count; i++) {
        encode_field(json, i ? ",{" : "{", "duration", light->phases[i].duration);
        fprintf(json, ",\"color\":%d}", light->phases[i].color);
    }
    fputs("]}", json);
}

/* [light, x, y, x, y] for each bar. */
static void encode_signals(FILE *json, const hp_map *map, const hp_raster *raster) {
    for (int lane = 0, written = 0; lane < map->lane_count; lane++) {
        if (!hp_lane_is_carriageway(&map->lanes[lane])) continue;
        for (int i = 0; i < map->lanes[lane].def.light_count; i++) {
            hp_segment bar = hp_signal_bar(map, lane, i);
            hp_point from = hp_sub(bar.from, raster->origin), to = hp_sub(bar.to, raster->origin);
            const double ends[] = {from.x, from.y, to.x, to.y};
            fprintf(json, "%s[%d", hp_comma(written++), map->lanes[lane].def.lights[i]);
            for (int k = 0; k < HP_COUNT(ends); k++) {
                fputc(',', json);
                hp_encode_number(json, round(ends[k] * 1e3) / 1e3);
            }
            fputc(']', json);
        }
    }
}

static void encode_signs(FILE *json, const hp_map *map, const hp_raster *raster) {
    for (int lane = 0, written = 0; lane < map->first_twin; lane++) {
        hp_sign signs[2];
        for (int i = 0, count = hp_signs_of(map, lane, signs); i < count; i++) {
            fprintf(json, "%s{\"kind\":\"%s\"", hp_comma(written++), signs[i].kind);
            encode_field(json, ",", "x", signs[i].position.x - raster->origin.x);
            encode_field(json, ",", "y", signs[i].position.y - raster->origin.y);
            encode_field(json, ",", "speed", signs[i].speed);
            fputc('}', json);
        }
    }
}

static void encode_range(FILE *json, const char *before, const char *name, hp_range range) {
    fprintf(json, "%s\"%s\":", before, name);
    if (!range.set) {
        fputs("null", json);
        return;
    }
    encode_field(json, "{", "min", range.min);
    encode_field(json, ",", "max", range.max);
    fputc('}', json);
}

static void encode_goal(FILE *json, const hp_goal *goal) {
    encode_range(json, "{", "time", goal->time);
    encode_range(json, ",", "speed", goal->speed);
    encode_range(json, ",", "yaw", goal->yaw);
    fprintf(json, ",\"places\":%d}", goal->shape_count + goal->lanelet_count);
}

static bool encode_grid(FILE *json, const hp_grid_def *grid, const hp_raster *raster) {
    encode_field(json, ",\"grid\":{", "x", grid->origin.x - raster->origin.x);
    encode_field(json, ",", "y", grid->origin.y - raster->origin.y);
    encode_field(json, ",", "yaw", grid->yaw);
    encode_field(json, ",", "width", grid->columns * grid->resolution);
    encode_field(json, ",", "height", grid->rows * grid->resolution);
    fputs(",\"url\":\"", json);
    bool whole = hp_write_grid_image(json, grid);
    fputs("\"}", json);
    return whole;
}

static bool encode_world(FILE *json, const hp_run *run, const hp_raster *raster) {
    encode_field(json, "{", "unit", raster->unit.x);
    encode_field(json, ",", "x", raster->origin.x);
    encode_field(json, ",", "y", raster->origin.y);
    fputs(",\"outlines\":[", json);
    bool whole = hp_trace_scenery(run, encode_outline, &(outlines){json, raster, 0});
    fputs("],\"lights\":[", json);
    for (int i = 0; i < run->map->light_count; i++) {
        fputs(hp_comma(i), json);
        encode_light(json, &run->map->lights[i], raster);
    }
    fputs("],\"signals\":[", json);
    encode_signals(json, run->map, raster);
    fputs("],\"signs\":[", json);
    encode_signs(json, run->map, raster);
    fputs("],\"goals\":[", json);
    for (int i = 0; i < run->config.mission.goal_count; i++) {
        fputs(hp_comma(i), json);
        encode_goal(json, &run->config.mission.goals[i]);
    }
    fputc(']', json);
    const hp_grid_def *grid = &run->scenario->map.grid;
    if (grid->cells) whole = encode_grid(json, grid, raster) && whole;
    fputc('}', json);
    return whole;
}

static hp_status write_runs(hp_page *page, const hp_comparison *all, hp_error *error) {
    hp_raster raster = raster_for(all->runs[0]);
    double share = 1.0 / all->count;
    fputs("{\"kind\":\"runs\",\"world\":", page->json);
    bool whole = encode_world(page->json, all->runs[0], &raster);
    fputs(",\"runs\":[", page->json);
    for (int i = 0; i < all->count && whole; i++) {
        fputs(hp_comma(i), page->json);
        whole = hp_encode_history(page->json, all->runs[i], &raster, share);
    }
    if (!whole) return HP_OUT_OF_MEMORY(error);
    fputs("]}", page->json);
    hp_page_flush(page, "page");

    for (int i = 0; i < all->count; i++) {
        const hp_run *run = all->runs[i];
        double bytes =
            hp_min(FRAME_BYTES + FRAME_BYTES_A_SECOND * run->summary.duration, MOST_FRAME_BYTES);
        hp_frames frames = hp_frames_make(page, run, i, raster, bytes * share);
        hp_run_observer observer = hp_frames_observer(&frames);
        HP_TRY((all->replay ? all->replay : hp_run_replay)(run, &observer, error));
        hp_frames_finish(&frames);
    }
    return HP_OK;
}

hp_status hp_write_comparison(FILE *file, const void *comparison, hp_error *error) {
    hp_page page;
    HP_TRY(hp_page_open(&page, file, error));
    hp_status status = write_runs(&page, comparison, error);
    hp_status closed = hp_page_close(&page, status == HP_OK ? error : NULL);
    return status == HP_OK ? closed : status;
}

hp_status hp_write_report(FILE *file, const void *run, hp_error *error) {
    const hp_run *only = run;
    return hp_write_comparison(file, &(hp_comparison){.runs = &only, .count = 1}, error);
}
