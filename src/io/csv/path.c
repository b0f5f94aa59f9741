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
    double *right, *left, *speeds;
    hp_csv_choice choice; /* a fault in a column that is not needed marks it here */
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

static double extent_of(const hp_point *points, int count) {
    double extent = 0;
    for (int i = 0; i < count; i++) extent = hp_max(extent, hp_distance(points[0], points[i]));
    return extent;
}

/* Whether a path is smaller than that, far from the origin, and within the range of degrees. */
static bool looks_like_degrees(const hp_point *points, int count, double largest) {
    double extent = extent_of(points, count);
    return extent > 0 && extent < largest && hp_norm(points[0]) > hp_max(1, 4 * extent) &&
           fabs(points->x) <= 180 && fabs(points->y) <= 180;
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
    for (int role = 0; role < HP_CSV_ROLES; role++) {
        if (layout->columns[role] < 0) continue;
        int column = layout->columns[role] + shift;
        const char *cell = hp_csv_cell(&self->csv, column);
        if (column < self->csv.row.count && layout->units[role] == 1)
            drop_unit(self->csv.row.cells[column],
                      layout->geographic && role <= HP_CSV_Y ? "°" : "m");
        hp_csv_reading read = hp_csv_number(&self->marks, cell, &values[role]);
        if (role >= HP_CSV_WIDTH) {
            values[role] *= layout->units[role];
            bool is_number = read != HP_CSV_TEXT && read != HP_CSV_AMBIGUOUS;
            self->choice.without_width |=
                role == HP_CSV_WIDTH && !(is_number && values[role] > 0 && values[role] < 1e3);
            self->choice.without_speed |=
                role == HP_CSV_SPEED &&
                !(is_number && values[role] > -1 && values[role] <= HP_FASTEST);
            continue;
        }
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
    self->speeds[self->count] = hp_max(values[HP_CSV_SPEED], 0);
    self->right[self->count] = values[HP_CSV_RIGHT] + values[HP_CSV_WIDTH] / 2;
    self->left[self->count++] = values[HP_CSV_LEFT] + values[HP_CSV_WIDTH] / 2;
    return HP_OK;
}

static hp_status read_rows(reading *self, hp_arena *arena, hp_error *error) {
    HP_TRY(hp_csv_find_layout(&self->csv, self->choice, &self->layout, error));
    self->count = 0;
    self->marks = (hp_csv_marks){0};
    const hp_csv *csv = &self->csv;
    const hp_csv_layout *layout = &self->layout;
    self->points = HP_NEW(arena, hp_point, csv->count);
    self->right = HP_NEW(arena, double, csv->count);
    self->left = HP_NEW(arena, double, csv->count);
    self->speeds = HP_NEW(arena, double, csv->count);
    if (!self->points || !self->right || !self->left || !self->speeds)
        return HP_OUT_OF_MEMORY(error);
    for (int line = layout->first; line < csv->count; line++) {
        if (!split_row(self, line)) continue;
        for (int role = 0; role < HP_CSV_ROLES && layout->columns[role] >= 0; role++)
            hp_csv_learn_marks(&self->marks, hp_csv_cell(csv, layout->columns[role] +
                                                                  unnamed_columns(self, line)));
    }
    for (int line = layout->first; line < csv->count; line++)
        if (split_row(self, line)) HP_TRY(read_row(self, line, error));
    return HP_OK;
}

/* A logger's x and y may be anything, such as an accelerometer's axes. They are the position unless
 * latitude and longitude go much further. */
static bool degrees_go_further(const reading *self) {
    const double least = 5; /* more than a receiver wanders, m */
    hp_arena scratch = hp_arena_make(NULL);
    reading other = *self;
    other.choice.without_x_and_y = true;
    bool further = read_rows(&other, &scratch, NULL) == HP_OK &&
                   extent_of(other.points, other.count) >
                       hp_max(least, 2 * extent_of(self->points, self->count));
    hp_arena_release(&scratch);
    return further;
}

static hp_status read_table(reading *self, hp_scenario *scenario, hp_error *error) {
    const char *path = self->csv.path;
    HP_TRY(read_rows(self, &scenario->arena, error));
    self->choice.without_x_and_y = self->layout.has_degrees_too && degrees_go_further(self);
    if (self->choice.without_x_and_y)
        hp_scenario_warn(scenario,
                         "%s: its x and y do not fit its latitude and longitude, so those are used",
                         path);
    if (self->choice.without_x_and_y || self->choice.without_width || self->choice.without_speed)
        HP_TRY(read_rows(self, &scenario->arena, error));
    const hp_csv_layout *layout = &self->layout;
    /* No vehicle has a use for a path of under a metre. One of a few may be a small robot's. */
    if (!layout->geographic && looks_like_degrees(self->points, self->count, 1))
        return FAIL_AT(self, layout->first, error, "%s",
                       "as metres, the whole path lies within 1 m; if these are degrees, name the "
                       "columns lat and lon");
    if (!layout->geographic && looks_like_degrees(self->points, self->count, 3))
        hp_scenario_warn(scenario,
                         "%s: the whole path lies within 3 m; if these are degrees, name the "
                         "columns lat and lon",
                         path);
    if (layout->doubt) hp_scenario_warn(scenario, "%s: %s", path, layout->doubt);
    if (layout->speed_is_autowares)
        hp_scenario_warn(
            scenario, "%s: it is an Autoware waypoint file, so its velocity is read as km/h", path);
    if (*layout->unused)
        hp_scenario_warn(scenario, "%s: these columns are not used%s: %s", path,
                         self->choice.without_width || self->choice.without_speed
                             ? ", or have a value that cannot be"
                             : "",
                         layout->unused);
    return HP_OK;
}

/* ---- Standing still ---- */

/* How many points from one end on are a standing vehicle's jitter: steps that keep turning back,
 * within a small part of the path. `step` is 1 or -1. */
static int count_jitter(const hp_point *end, int step, int count, double extent) {
    enum { LEAST_REVERSALS = 3 };
    double radius = hp_min(extent / 10, 3); /* a receiver's noise is no larger, m */
    int reversals = 0;
    int last = 0;
    hp_point before = {0, 0};
    for (int i = 1; i < count && hp_distance(*end, end[(ptrdiff_t)i * step]) < radius; i++) {
        hp_point move = hp_sub(end[(ptrdiff_t)i * step], end[(ptrdiff_t)(i - 1) * step]);
        if (hp_dot(move, before) < 0 && ++reversals >= LEAST_REVERSALS) last = i;
        if (hp_norm(move) > 0) before = move;
    }
    double spread = 0;
    for (int i = 1; i < last; i++)
        spread = hp_max(spread, hp_distance(*end, end[(ptrdiff_t)i * step]));
    while (last > 0 && last < count && hp_distance(*end, end[(ptrdiff_t)last * step]) <= spread)
        last++;
    return last;
}

/* The jitter at each end becomes one point, at its mean. */
static void merge_standstills(reading *self, hp_scenario *scenario) {
    double extent = extent_of(self->points, self->count);
    for (int step = -1; step <= 1; step += 2) {
        int count = count_jitter(self->points + (step > 0 ? 0 : self->count - 1), step, self->count,
                                 extent);
        if (count < 2 || count == self->count) continue;
        int first = step > 0 ? 0 : self->count - count;
        hp_point mean =
            hp_shape_center(&(hp_shape){.points = self->points + first, .count = count});
        int skipped = step > 0 ? count - 1 : 0;
        self->points += skipped;
        self->right += skipped;
        self->left += skipped;
        self->speeds += skipped;
        self->count -= count - 1;
        self->points[first] = mean;
        hp_scenario_warn(scenario,
                         "%s: its %s %d points only jitter about one place, and are read as one",
                         self->csv.path, step > 0 ? "first" : "last", count);
    }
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
    HP_TRY(read_table(self, scenario, error));
    if (self->count > 0) merge_standstills(self, scenario);
    const hp_point *points = self->points;
    int second = 1;
    while (second < self->count && hp_distance(points[0], points[second]) < 0.01) second++;
    if (second >= self->count)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s:1: a path needs two different points",
                       self->csv.path);
    bool closed = closes(points, self->count);
    scenario->mission =
        (hp_mission){.start = {.x = points[0].x,
                               .y = points[0].y,
                               .yaw = hp_heading(hp_sub(points[second], points[0]))},
                     .path = points,
                     .path_count = self->count,
                     .laps = closed,
                     .path_speeds = self->layout.columns[HP_CSV_SPEED] >= 0 ? self->speeds : NULL};
    if (self->layout.columns[HP_CSV_LEFT] >= 0 || self->layout.columns[HP_CSV_WIDTH] >= 0)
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
