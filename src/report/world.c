#include "report/world.h"

#include "report/road_marks.h"
#include "report/scenery.h"
#include "world/map.h"

typedef struct outlines {
    FILE *json;
    const hp_raster *raster;
    int count;
} outlines;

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

bool hp_encode_map(FILE *json, const hp_run *run, const hp_map *map, const hp_grid_def *grid,
                   const hp_raster *raster) {
    fputs("{\"outlines\":[", json);
    outlines all = {json, raster, 0};
    bool whole = hp_trace_road(map, encode_outline, &all);
    hp_trace_fixed_shapes(run, encode_outline, &all);
    fputs("],\"lights\":[", json);
    for (int i = 0; i < map->light_count; i++) {
        fputs(hp_comma(i), json);
        encode_light(json, &map->lights[i], raster);
    }
    fputs("],\"signals\":[", json);
    encode_signals(json, map, raster);
    fputs("],\"signs\":[", json);
    encode_signs(json, map, raster);
    fputc(']', json);
    if (grid->cells) whole = encode_grid(json, grid, raster) && whole;
    fputc('}', json);
    return whole;
}

bool hp_encode_mission(FILE *json, const hp_run *run, const hp_map *map, const hp_mission *mission,
                       const hp_raster *raster) {
    fputs("{\"outlines\":[", json);
    bool whole = hp_trace_mission(run, map, mission, encode_outline, &(outlines){json, raster, 0});
    fputs("],\"goals\":[", json);
    for (int i = 0; i < mission->goal_count; i++) {
        fputs(hp_comma(i), json);
        encode_goal(json, &mission->goals[i]);
    }
    fputs("]}", json);
    return whole;
}

bool hp_encode_world(FILE *json, const hp_run *run, const hp_raster *raster) {
    encode_field(json, "{", "unit", raster->unit.x);
    encode_field(json, ",", "x", raster->origin.x);
    encode_field(json, ",", "y", raster->origin.y);
    fputs(",\"map\":", json);
    bool whole = hp_encode_map(json, run, run->map, &run->scenario->map.grid, raster);
    fputs(",\"mission\":", json);
    whole = hp_encode_mission(json, run, run->map, &run->config.mission, raster) && whole;
    fputc('}', json);
    return whole;
}
