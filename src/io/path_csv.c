#include "io/path_csv.h"

#include <string.h>
#include <strings.h>

#include "io/text.h"
#include "math/error.h"
#include "math/geometry.h"

enum { X, Y, RIGHT, LEFT, ROLES, MOST_COLUMNS = 64 };

typedef struct table {
    int columns[ROLES]; /* -1 for none */
    bool has_header;
    hp_point *points;
    double *right, *left;
    int count;
} table;

/* At semicolons or tabs if there are any, so that commas are then decimal; else at commas. */
static int split(char *line, char **cells) {
    const char *separators = strpbrk(line, ";\t") ? ";\t" : ",";
    if (!strpbrk(line, ",;\t")) separators = " ";
    int count = 0;
    while (count < MOST_COLUMNS) {
        line += strspn(line, " \"");
        size_t length = strcspn(line, separators);
        bool last = line[length] == '\0';
        cells[count++] = line;
        line[length] = '\0';
        for (size_t i = length; i > 0 && strchr(" \"", line[i - 1]); i--) line[i - 1] = '\0';
        for (char *comma = strchr(line, ','); comma; comma = strchr(comma, ',')) *comma = '.';
        if (last) break;
        line += length + 1;
    }
    return count;
}

static bool read_header(char **cells, int count, table *into) {
    static const char *const names[ROLES][3] = {{"x", "x_m", "x [m]"},
                                                {"y", "y_m", "y [m]"},
                                                {"w_tr_right_m", "right_width", "width_right"},
                                                {"w_tr_left_m", "left_width", "width_left"}};
    int columns[ROLES] = {-1, -1, -1, -1};
    for (int i = 0; i < count; i++)
        for (int name = 0; name < 3 * ROLES; name++)
            if (strcasecmp(cells[i], names[name / 3][name % 3]) == 0) columns[name / 3] = i;
    if (columns[X] < 0 || columns[Y] < 0) return false;
    if (columns[RIGHT] < 0 || columns[LEFT] < 0) columns[RIGHT] = columns[LEFT] = -1;
    memcpy(into->columns, columns, sizeof columns);
    into->has_header = true;
    return true;
}

static hp_status read_line(const char *path, int number, char *line, table *into, hp_error *error) {
    if (line[strspn(line, " \t,;")] == '\0') return HP_OK;
    char *cells[MOST_COLUMNS];
    bool comment = line[strspn(line, " ")] == '#';
    int count = split(line + strspn(line, "# "), cells);
    if ((into->count == 0 && read_header(cells, count, into)) || comment) return HP_OK;
    double values[ROLES] = {0};
    for (int role = 0; role < ROLES; role++) {
        int column = into->columns[role];
        if (column < 0 || (column < count && hp_parse_number(cells[column], &values[role])))
            continue;
        return HP_FAIL(
            error, HP_ERROR_INPUT, "%s:%d: column %d needs a number, not '%s'%s", path, number,
            column + 1, column < count ? cells[column] : "",
            into->count || into->has_header
                ? ""
                : "; a header must name x and y in metres, and a title must start with #");
    }
    if (into->columns[LEFT] >= 0 && values[LEFT] + values[RIGHT] <= 0)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s:%d: the track has no width", path, number);
    into->points[into->count] = (hp_point){values[X], values[Y]};
    into->right[into->count] = values[RIGHT];
    into->left[into->count++] = values[LEFT];
    return HP_OK;
}

/* It closes if its ends meet, or lie an ordinary step apart with the same heading. */
static bool closes(const hp_point *points, int count) {
    double length = 0;
    for (int i = 1; i < count; i++) length += hp_distance(points[i - 1], points[i]);
    hp_point gap = hp_sub(points[0], points[count - 1]);
    if (count < 4) return false;
    return hp_norm(gap) < 1e-6 * length || (count > 12 && hp_norm(gap) < 2 * length / (count - 1) &&
                                            hp_dot(gap, hp_sub(points[1], points[0])) > 0);
}

hp_status hp_read_path_csv(const char *path, hp_scenario *scenario, hp_error *error) {
    hp_arena *arena = &scenario->arena;
    char *text = NULL;
    size_t size = 0;
    HP_TRY(hp_read_file(path, arena, &text, &size, error));
    if (strlen(text) != size)
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "%s:1: not UTF-8 text; if it is UTF-16, save it as UTF-8", path);
    if (strncmp(text, "\xef\xbb\xbf", 3) == 0) text += 3;
    int lines = 1;
    for (const char *c = text; *c; c++) lines += *c == '\n' || *c == '\r';
    table read = {{0, 1, -1, -1},
                  false,
                  HP_NEW(arena, hp_point, lines),
                  HP_NEW(arena, double, lines),
                  HP_NEW(arena, double, lines),
                  0};
    if (arena->failed) return HP_OUT_OF_MEMORY(error);
    for (int number = 1; *text; number++) {
        char *end = text + strcspn(text, "\r\n");
        char *next = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
        HP_TRY(read_line(path, number, text, &read, error));
        text = next;
    }
    int second = 1;
    while (second < read.count && hp_distance(read.points[0], read.points[second]) < 0.01) second++;
    if (second >= read.count)
        return HP_FAIL(error, HP_ERROR_INPUT, "%s:1: a path needs two different points", path);
    bool closed = closes(read.points, read.count);
    scenario->mission =
        (hp_mission){.start = {.x = read.points[0].x,
                               .y = read.points[0].y,
                               .yaw = hp_heading(hp_sub(read.points[second], read.points[0]))},
                     .path = read.points,
                     .path_count = read.count,
                     .laps = closed};
    if (read.columns[LEFT] >= 0)
        scenario->map.road = (hp_road){.points = read.points,
                                       .point_count = read.count,
                                       .closed = closed,
                                       .left_widths = read.left,
                                       .right_widths = read.right};
    return HP_OK;
}
