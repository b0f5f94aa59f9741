#include "report/encode.h"

#include <inttypes.h>

#include "io/summary.h"
#include "math/geometry.h"

enum { LONGEST_SHORTCUT = 48 }; /* points; it bounds the work on a straight line */

void hp_encode_text(FILE *json, const char *text) {
    json_t *value =
        hp_value_to_json((hp_value){.type = text ? HP_VALUE_TEXT : HP_VALUE_NULL, .text = text});
    if (!value || json_dumpf(value, json, JSON_ENCODE_ANY) != 0) fputs("null", json);
    json_decref(value);
}

void hp_encode_number(FILE *json, double number) {
    /* Through jansson, whose decimal point does not follow the locale. */
    json_t *value = isfinite(number) ? json_real(number) : NULL;
    if (!value || json_dumpf(value, json, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12)) != 0)
        fputs("null", json);
    json_decref(value);
}

void hp_encode_cost(FILE *json, double cost) {
    double unit = isnormal(cost) ? pow(10, floor(log10(fabs(cost))) - 3) : 1;
    hp_encode_number(json, round(cost / unit) * unit);
}

static int64_t step_to(int64_t *last, double units) {
    int64_t before = *last;
    *last = llround(hp_clamp(units, -1e15, 1e15));
    return *last - before;
}

hp_series hp_series_open(FILE *json, double unit) {
    fputc('[', json);
    hp_encode_number(json, unit);
    return (hp_series){json, unit, 0};
}

void hp_series_add(hp_series *series, double value) {
    if (isfinite(value))
        fprintf(series->json, ",%" PRId64, step_to(&series->last, value / series->unit));
    else
        fputs(",null", series->json);
}

void hp_series_close(hp_series *series) { fputc(']', series->json); }

static hp_point in_units(hp_point point, hp_point origin, hp_point unit) {
    return (hp_point){(point.x - origin.x) / unit.x, (point.y - origin.y) / unit.y};
}

static bool can_skip(const hp_point *points, int from, int to, hp_point tolerance) {
    hp_segment shortcut = {{0, 0}, in_units(points[to], points[from], tolerance)};
    if (!hp_point_is_finite(shortcut.to)) return false;
    for (int i = from + 1; i < to; i++)
        if (hp_segment_point_distance(shortcut, in_units(points[i], points[from], tolerance)) > 1)
            return false;
    return true;
}

int hp_next_corner(const hp_point *points, int count, int from, hp_point tolerance) {
    int last = hp_mini(count - 1, from + LONGEST_SHORTCUT);
    int to = from + 1;
    for (int trial = last; to < last; trial = (to + last + 1) / 2) {
        if (can_skip(points, from, trial, tolerance))
            to = trial;
        else
            last = trial - 1;
    }
    return to;
}

static void encode(FILE *json, const hp_raster *raster, const hp_point *points, int count,
                   bool simplify) {
    int64_t x = 0;
    int64_t y = 0;
    int written = 0;
    fputc('[', json);
    for (int i = 0; i < count;
         i = simplify ? hp_next_corner(points, count, i, hp_times(raster->unit, 2)) : i + 1) {
        if (!hp_point_is_finite(points[i])) continue;
        hp_point at = in_units(points[i], raster->origin, raster->unit);
        fprintf(json, "%s%" PRId64 ",%" PRId64, hp_comma(written++), step_to(&x, at.x),
                step_to(&y, at.y));
    }
    fputc(']', json);
}

void hp_encode_points(FILE *json, const hp_raster *raster, const hp_point *points, int count) {
    encode(json, raster, points, count, false);
}

void hp_encode_line(FILE *json, const hp_raster *raster, const hp_point *points, int count) {
    encode(json, raster, points, count, true);
}
