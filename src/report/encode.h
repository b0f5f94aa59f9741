/* JSON for the viewer, in a form that deflates well: whole numbers, each a step from the last.
 * web/data.js reads it. */
#ifndef HP_REPORT_ENCODE_H
#define HP_REPORT_ENCODE_H

#include <stdio.h>

#include "hairpin/base.h"

/* A position is stored as whole units from the origin. */
typedef struct hp_raster {
    hp_point origin, unit;
} hp_raster;

/* Nothing before the first item of a list, and a comma before the others. */
static inline const char *hp_comma(int index) { return index ? "," : ""; }

void hp_encode_text(FILE *json, const char *text); /* NULL is null */
void hp_encode_number(FILE *json, double number);  /* null unless it is finite */
void hp_encode_cost(FILE *json, double cost);      /* to four digits, which tell costs apart */

/* Writes a list of `[unit, step, ...]`, with null for a value that is not finite. */
typedef struct hp_series {
    FILE *json;
    double unit;
    int64_t last;
} hp_series;

hp_series hp_series_open(FILE *json, double unit);
void hp_series_add(hp_series *series, double value);
void hp_series_close(hp_series *series);

/* `[dx, dy, ...]`, without points that are not finite. */
void hp_encode_points(FILE *json, const hp_raster *raster, const hp_point *points, int count);

/* Likewise, and without those that the line passes within two units of anyway. */
void hp_encode_line(FILE *json, const hp_raster *raster, const hp_point *points, int count);

/* A far point that a straight line from `from` can go to, and still pass within `tolerance`
 * (along x and along y) of those between. */
int hp_next_corner(const hp_point *points, int count, int from, hp_point tolerance);

#endif
