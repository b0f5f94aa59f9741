#include "io/path_csv.h"

#include <string.h>

#include "io/csv/layout.h"
#include "io/csv/number.h"
#include "io/geodesy.h"
#include "math/error.h"
#include "math/geometry.h"

typedef struct reading {
    hp_csv csv;
    hp_csv_layout layout;
    hp_csv_marks marks;
    hp_point origin; /* longitude and latitude */
    hp_point *points;
    double *right, *left;
    int count;
} reading;

#define FAIL_AT(self, line, error, format, ...)                                                    \
    HP_FAIL(error, HP_ERROR_INPUT, "%s:%d: " format, (self)->csv.path,                             \
            (self)->csv.lines[line].number, __VA_ARGS__)

/* ---- Latitude and longitude ---- */

static hp_status to_metres(reading *self, int line, hp_point *point, hp_error *error) {
    if (!hp_is_place(*point))
        return FAIL_AT(self, line, error,
                       "latitude %g and longitude %g are not a place, in degrees", point->y,
                       point->x);
    if (self->count == 0) self->origin = *point;
    double distance = hp_chord_between(self->origin, *point);
    *point = hp_to_tangent_plane(self->origin, *point);
    if (distance <= HP_FURTHEST_PROJECTED) return HP_OK;
    return FAIL_AT(self, line, error, "%.0f km from the first point, past the limit of %.0f km",
                   distance / 1000, HP_FURTHEST_PROJECTED / 1000);
}

/* No vehicle has a use for a path this small that lies so far from the origin. */
static bool looks_like_degrees(const hp_point *points, int count) {
    double extent = 0;
    for (int i = 0; i < count; i++) extent = hp_max(extent, hp_distance(points[0], points[i]));
    return extent > 0 && extent < 0.25 && hp_norm(points[0]) > 1 && fabs(points->x) <= 180 &&
           fabs(points->y) <= 180;
}

/* ---- Rows ---- */

/* Splits the line, unless it is a comment or, where files were joined, the header again. */
static bool split_row(reading *self, int line) {
    const hp_csv_line *lines = self->csv.lines;
    int header = self->layout.header;
    if (lines[line].comment || (header >= 0 && strcmp(lines[line].text, lines[header].text) == 0))
        return false;
    hp_csv_split(&self->csv, line, self->csv.separator);
    return true;
}

/* Whole numbers only, and too many of them, or one that is written like a fraction. */
static bool has_split_decimals(const reading *self, int line) {
    const hp_csv *csv = &self->csv;
    const char *text = csv->lines[line].text;
    if (csv->separator != ',' || text[strspn(text, "0123456789+-,")]) return false;
    if (csv->row.count > self->layout.width) return true;
    for (int i = 1; self->layout.header < 0 && csv->row.count > 2 && i < csv->row.count; i++)
        if (csv->row.cells[i][0] == '0' && csv->row.cells[i][1]) return true;
    return false;
}

/* R writes the name of each row, in quotes, and no name for that column. */
static int unnamed_columns(const reading *self, int line) {
    const char *text = self->csv.lines[line].text;
    return self->layout.header >= 0 && self->csv.row.count == self->layout.width + 1 &&
           text[0] == '"' && text[strlen(text) - 1] != '"';
}

static void drop_unit(char *cell, const char *unit) {
    char *found = strstr(cell, unit);
    if (found && !found[strlen(unit)] && found > cell && strchr("0123456789 ", found[-1]))
        *found = '\0';
}

static hp_status read_values(reading *self, int line, double *values, hp_error *error) {
    hp_csv_layout *layout = &self->layout;
    if (has_split_decimals(self, line))
        return FAIL_AT(self, line, error,
                       "'%.60s' has more cells than it should; if its commas are decimal, put "
                       "semicolons between the columns, and if not, name every column",
                       self->csv.lines[line].text);
    int shift = unnamed_columns(self, line);
    if (self->csv.row.count > layout->width + shift && !layout->doubt)
        layout->doubt = "some rows have more cells than the first line; the last are ignored";
    for (int role = 0; role < HP_CSV_ROLES && layout->columns[role] >= 0; role++) {
        int column = layout->columns[role] + shift;
        const char *cell = hp_csv_cell(&self->csv, column);
        if (column < self->csv.row.count && layout->units[role] == 1)
            drop_unit(self->csv.row.cells[column],
                      layout->geographic && role <= HP_CSV_Y ? "°" : "m");
        hp_csv_reading read = hp_csv_number(&self->marks, cell, &values[role]);
        if (read == HP_CSV_TEXT)
            return FAIL_AT(self, line, error, "column %d needs a number, not '%.60s'", column + 1,
                           cell);
        if (read == HP_CSV_AMBIGUOUS)
            return FAIL_AT(self, line, error,
                           "'%s' may be in thousands, as other rows have another decimal mark; "
                           "write every number the same way",
                           cell);
        values[role] *= layout->units[role];
        if (fabs(values[role]) > HP_FURTHEST)
            return FAIL_AT(self, line, error, "'%.60s' is past the limit of %g m", cell,
                           HP_FURTHEST);
    }
    return HP_OK;
}

static hp_status read_row(reading *self, int line, hp_error *error) {
    double values[HP_CSV_ROLES] = {0};
    HP_TRY(read_values(self, line, values, error));
    if (self->layout.columns[HP_CSV_LEFT] >= 0 && values[HP_CSV_LEFT] + values[HP_CSV_RIGHT] <= 0)
        return FAIL_AT(self, line, error, "%s", "the track has no width");
    hp_point point = {values[HP_CSV_X], values[HP_CSV_Y]};
    if (self->layout.geographic) HP_TRY(to_metres(self, line, &point, error));
    self->points[self->count] = point;
    self->right[self->count] = values[HP_CSV_RIGHT];
    self->left[self->count++] = values[HP_CSV_LEFT];
    return HP_OK;
}

static hp_status read_rows(reading *self, hp_arena *arena, hp_error *error) {
    const hp_csv *csv = &self->csv;
    const hp_csv_layout *layout = &self->layout;
    self->points = HP_NEW(arena, hp_point, csv->count);
    self->right = HP_NEW(arena, double, csv->count);
    self->left = HP_NEW(arena, double, csv->count);
    if (!self->points || !self->right || !self->left) return HP_OUT_OF_MEMORY(error);
    for (int line = layout->first; line < csv->count; line++) {
        if (!split_row(self, line)) continue;
        for (int role = 0; role < HP_CSV_ROLES && layout->columns[role] >= 0; role++)
            hp_csv_learn_marks(&self->marks, hp_csv_cell(csv, layout->columns[role] +
                                                                  unnamed_columns(self, line)));
    }
    for (int line = layout->first; line < csv->count; line++)
        if (split_row(self, line)) HP_TRY(read_row(self, line, error));
    if (layout->geographic || self->count == 0 || !looks_like_degrees(self->points, self->count))
        return HP_OK;
    return FAIL_AT(self, layout->first, error, "%s",
                   "as metres, the whole path lies within 0.25 m; if these are degrees, name the "
                   "columns lat and lon");
}

/* ---- The scenario ---- */

/* It closes if its ends meet, or lie an ordinary step apart with the same heading. */
static bool closes(const hp_point *points, int count) {
    double length = 0;
    for (int i = 1; i < count; i++) length += hp_distance(points[i - 1], points[i]);
    hp_point gap = hp_sub(points[0], points[count - 1]);
    if (count < 4) return false;
    return hp_norm(gap) < 1e-6 * length || (count > 12 && hp_norm(gap) < 2 * length / (count - 1) &&
                                            hp_dot(gap, hp_sub(points[1], points[0])) > 0);
}

static hp_status read_path(reading *self, hp_scenario *scenario, hp_error *error) {
    HP_TRY(hp_csv_find_layout(&self->csv, &self->layout, error));
    HP_TRY(read_rows(self, &scenario->arena, error));
    const hp_point *points = self->points;
    int second = 1;
    while (second < self->count && hp_distance(points[0], points[second]) < 0.01) second++;
    if (second >= self->count)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s:1: a path needs two different points",
                       self->csv.path);
    if (self->layout.doubt)
        hp_scenario_warn(scenario, "%s: %s", self->csv.path, self->layout.doubt);
    bool closed = closes(points, self->count);
    scenario->mission =
        (hp_mission){.start = {.x = points[0].x,
                               .y = points[0].y,
                               .yaw = hp_heading(hp_sub(points[second], points[0]))},
                     .path = points,
                     .path_count = self->count,
                     .laps = closed};
    if (self->layout.columns[HP_CSV_LEFT] >= 0)
        scenario->map.road = (hp_road){.points = points,
                                       .point_count = self->count,
                                       .closed = closed,
                                       .left_widths = self->left,
                                       .right_widths = self->right};
    return HP_OK;
}

hp_status hp_read_path_csv(const char *path, hp_scenario *scenario, hp_error *error) {
    hp_arena text = hp_arena_make(NULL);
    reading self = {0};
    hp_status status = hp_csv_open(&self.csv, path, &text, error);
    if (status == HP_OK) status = read_path(&self, scenario, error);
    hp_arena_release(&text);
    return status;
}
