#include "report/history.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "math/scalar.h"
#include "report/scenery.h"

/* Rows of each table in a page. Traffic gets more as the run gets longer. */
static const double MOST_SAMPLES = 60000;
static const double TRAFFIC_ROWS = 30000, TRAFFIC_ROWS_A_SECOND = 600, MOST_TRAFFIC = 400000;

typedef struct column {
    const char *name;
    size_t offset;
    double unit, origin;
} column;

typedef struct rows {
    const void *first;
    size_t size;
    int count, stride;
} rows;

static int stride_for(int count, double most) { return (int)(count / most) + 1; }

/* Every stride-th row, and the last. */
static void encode_columns(FILE *json, rows table, const column *columns, int count) {
    for (const column *c = columns; c < columns + count; c++) {
        fprintf(json, "%s\"%s\":", c == columns ? "{" : ",", c->name);
        hp_series series = hp_series_open(json, c->unit);
        for (int i = 0; i < table.count; i++) {
            if (i % table.stride != 0 && i != table.count - 1) continue;
            const void *value = (const char *)table.first + (size_t)i * table.size + c->offset;
            hp_series_add(&series, *(const double *)value - c->origin);
        }
        hp_series_close(&series);
    }
    fputc('}', json);
}

static void encode_motion(FILE *json, const hp_run *run, const hp_raster *raster, double share) {
    double unit = raster->unit.x;
    const column columns[] = {
        {"time", offsetof(hp_sample, time), 1e-3, 0},
        {"x", offsetof(hp_sample, x), unit / 10, raster->origin.x},
        {"y", offsetof(hp_sample, y), unit / 10, raster->origin.y},
        {"yaw", offsetof(hp_sample, yaw), 1e-3, 0},
        {"speed", offsetof(hp_sample, speed), 1e-3, 0},
        {"accel", offsetof(hp_sample, accel), 1e-3, 0},
        {"lateralAccel", offsetof(hp_sample, lateral_accel), 1e-3, 0},
        {"steer", offsetof(hp_sample, steer), 1e-5, 0},
        {"accelCommand", offsetof(hp_sample, accel_command), 1e-3, 0},
        {"steerCommand", offsetof(hp_sample, steer_command), 1e-5, 0},
        {"plannedSpeed", offsetof(hp_sample, planned_speed), 1e-3, 0},
        {"plannedAccel", offsetof(hp_sample, planned_accel), 1e-3, 0},
        {"plannedSteer", offsetof(hp_sample, planned_steer), 1e-5, 0},
        {"lateralError", offsetof(hp_sample, lateral_error), unit / 100, 0},
        {"clearance", offsetof(hp_sample, clearance), unit, 0},
        {"ttc", offsetof(hp_sample, ttc), 1e-2, 0},
    };
    rows table = {run->samples, sizeof(hp_sample), run->sample_count,
                  stride_for(run->sample_count, MOST_SAMPLES * share)};
    encode_columns(json, table, columns, HP_COUNT(columns));
}

static void encode_cycles(FILE *json, const hp_run *run) {
    const column columns[] = {{"time", offsetof(hp_cycle, time), 1e-3, 0},
                              {"planMs", offsetof(hp_cycle, plan_ms), 1e-3, 0},
                              {"source", offsetof(hp_cycle, source), 1, 0}};
    encode_columns(json, (rows){run->cycles, sizeof(hp_cycle), run->cycle_count, 1}, columns,
                   HP_COUNT(columns));
}

static int by_id_then_time(const void *a, const void *b) {
    const hp_traffic_sample *p = a;
    const hp_traffic_sample *q = b;
    if (p->id != q->id) return p->id < q->id ? -1 : 1;
    return (p->time > q->time) - (p->time < q->time);
}

static void encode_track(FILE *json, rows track, const hp_raster *raster) {
    const hp_traffic_sample *first = track.first;
    double unit = raster->unit.x;
    const column columns[] = {
        {"time", offsetof(hp_traffic_sample, time), 1e-3, 0},
        {"x", offsetof(hp_traffic_sample, x), unit, raster->origin.x},
        {"y", offsetof(hp_traffic_sample, y), unit, raster->origin.y},
        {"yaw", offsetof(hp_traffic_sample, yaw), 2e-3, 0},
        {"speed", offsetof(hp_traffic_sample, speed), 0.1, 0},
        {"length", offsetof(hp_traffic_sample, length), unit, 0},
        {"width", offsetof(hp_traffic_sample, width), unit, 0},
    };
    fprintf(json, "{\"id\":%.0f,\"type\":%d,\"track\":", first->id, (int)first->type);
    encode_columns(json, track, columns, HP_COUNT(columns));
    fputc('}', json);
}

/* Cycles come closer together while a search is under way. */
static double longest_period(const hp_run *run) {
    double longest = run->cycle_count > 1 ? 0 : INFINITY;
    for (int i = 1; i < run->cycle_count; i++)
        longest = hp_max(longest, run->cycles[i].time - run->cycles[i - 1].time);
    return longest;
}

/* A road user that goes and comes back gets a track for each stay. */
static bool encode_traffic(FILE *json, const hp_run *run, const hp_raster *raster, double share) {
    int count = run->traffic_count;
    if (count == 0) return true;
    hp_traffic_sample *sorted = calloc((size_t)count, sizeof *sorted);
    if (!sorted) return false;
    for (int i = 0; i < count; i++) sorted[i] = run->traffic[i];
    qsort(sorted, (size_t)count, sizeof *sorted, by_id_then_time);
    double period = longest_period(run);
    double most =
        hp_min(TRAFFIC_ROWS + TRAFFIC_ROWS_A_SECOND * run->summary.duration, MOST_TRAFFIC);
    int stride = stride_for(count, most * share);
    for (int from = 0, to = 1, written = 0; from < count; from = to++) {
        while (to < count && sorted[to].id == sorted[from].id &&
               sorted[to].time - sorted[to - 1].time < 1.9 * period)
            to++;
        if (hp_is_scenery(run, (int64_t)sorted[from].id)) continue;
        fputs(hp_comma(written++), json);
        encode_track(json, (rows){&sorted[from], sizeof *sorted, to - from, stride}, raster);
    }
    free(sorted);
    return true;
}

static bool is_violation(const hp_event *event) {
    for (hp_violation kind = 0; kind < HP_VIOLATION_KINDS; kind++)
        if (strcmp(event->kind, hp_violation_event(kind)) == 0) return true;
    return false;
}

static void encode_events(FILE *json, const hp_run *run) {
    for (int i = 0; i < run->event_count; i++) {
        fprintf(json, "%s{\"time\":", hp_comma(i));
        hp_encode_number(json, round(run->events[i].time * 1e3) / 1e3);
        fputs(",\"kind\":", json);
        hp_encode_text(json, run->events[i].kind);
        fputs(",\"reason\":", json);
        hp_encode_text(json, run->events[i].reason);
        if (is_violation(&run->events[i])) fputs(",\"violation\":true", json);
        fputc('}', json);
    }
}

bool hp_encode_history(FILE *json, const hp_run *run, const hp_raster *raster, double share) {
    const hp_vehicle *vehicle = &run->config.vehicle;
    const double body[] = {vehicle->length, vehicle->width, vehicle->front_axle,
                           vehicle->rear_axle};
    fprintf(json, "{\"summary\":%s,\"body\":[", run->summary_json);
    for (int i = 0; i < HP_COUNT(body); i++) {
        fputs(hp_comma(i), json);
        hp_encode_number(json, body[i]);
    }
    fputs("],\"motion\":", json);
    encode_motion(json, run, raster, share);
    fputs(",\"cycles\":", json);
    encode_cycles(json, run);
    fputs(",\"events\":[", json);
    encode_events(json, run);
    fputs("],\"traffic\":[", json);
    bool whole = encode_traffic(json, run, raster, share);
    fputs("]}", json);
    return whole;
}
