#include "io/csv/layout.h"

#include <stdio.h>
#include <string.h>

#include "io/csv/number.h"
#include "io/road_signs.h"
#include "io/text.h"
#include "math/error.h"
#include "math/scalar.h"

enum { LONGITUDE = HP_CSV_ROLES, LATITUDE, MEANINGS, LONGEST_NAME = 96 };

/* ---- Names and units ---- */

/* As `squeeze` leaves them. Of two columns with one meaning, the earlier name wins. */
static const char *const names[MEANINGS] = {
    [HP_CSV_X] = "x posx xpos positionx xposition xcoord xcoordinate coordx pointx xref refx "
                 "centerx xcenter centrex worldx xworld mapx globalx localx utmx xutm px easting "
                 "east utmeasting utmeast utme",
    [HP_CSV_Y] = "y posy ypos positiony yposition ycoord ycoordinate coordy pointy yref refy "
                 "centery ycenter centrey worldy yworld mapy globaly localy utmy yutm py northing "
                 "north utmnorthing utmnorth utmn",
    [HP_CSV_RIGHT] = "wtrright rightwidth widthright wright",
    [HP_CSV_LEFT] = "wtrleft leftwidth widthleft wleft",
    [HP_CSV_WIDTH] = "width trackwidth roadwidth lanewidth wtr",
    [HP_CSV_SPEED] = "speed velocity v vel vxmps targetspeed targetvelocity vref refspeed vtarget "
                     "longitudinalvelocity",
    [LONGITUDE] = "lon longitude lng long gpslon gpslongitude gpslng",
    [LATITUDE] = "lat latitude gpslat gpslatitude"};

/* The ASCII letters and digits of a piece of text, in lower case. */
static void squeeze(const char *from, const char *end, char word[LONGEST_NAME]) {
    int length = 0;
    for (; from < end && length < LONGEST_NAME - 1; from++) {
        char c = hp_lower(*from);
        if ((c >= 'a' && c <= 'z') || hp_is_digit(c)) word[length++] = c;
    }
    word[length] = '\0';
}

/* The size of a unit in metres or degrees; 1 if none is named, and 0 if it is unknown. */
static double unit_size(const char *text, bool angle) {
    static const struct {
        const char *names;
        double size;
        bool angle;
    } units[] = {{"m meter meters metre metres", 1, false},
                 {"mm", 1e-3, false},
                 {"cm", 1e-2, false},
                 {"km", 1e3, false},
                 {"ft feet foot", 0.3048, false},
                 {"deg degree degrees dd wgs84 n e degn dege degreesnorth degreeseast", 1, true},
                 {"rad radian radians", 180 / HP_PI, true}};
    char word[LONGEST_NAME];
    squeeze(text, text + strlen(text), word);
    if (strstr(text, "µ") || strstr(text, "μ") || (!angle && strstr(text, "°"))) return 0;
    for (int i = 0; i < HP_COUNT(units); i++)
        if (units[i].angle == angle && hp_word_index(word, units[i].names) >= 0)
            return units[i].size;
    return *word ? 0 : 1;
}

/* In m/s, with the same rules. */
static double speed_unit_size(const char *text) {
    char word[LONGEST_NAME];
    squeeze(text, text + strlen(text), word);
    return !*word || hp_word_index(word, "ms ms1") >= 0 ? 1 : hp_speed_unit(word);
}

static double unit_of(int meaning, const char *text) {
    return meaning == HP_CSV_SPEED ? speed_unit_size(text) : unit_size(text, meaning >= LONGITUDE);
}

typedef struct label {
    int meaning; /* -1 if it is not known */
    int rank;
    double unit;
} label;

static label look_up(const char *name, const char *end, const char *unit) {
    char word[LONGEST_NAME];
    squeeze(name, end, word);
    for (int meaning = 0; meaning < MEANINGS; meaning++) {
        int rank = hp_word_index(word, names[meaning]);
        if (rank >= 0) return (label){meaning, rank, unit_of(meaning, unit)};
    }
    return (label){-1, 0, 0};
}

/* "x", "X [m]", "x_mm", "x in m", "columns: x", or a ROS field such as "pose.position.x". */
static label read_name(const char *cell) {
    if (strlen(cell) >= LONGEST_NAME) return (label){-1, 0, 0};
    const char *colon = strchr(cell, ':');
    const char *field = strstr(cell, "position.");
    const char *name = field ? field : colon && colon[1] ? colon + 1 : cell;
    if (strncmp(name, "field.", 6) == 0) name += 6;
    const char *bracket = name + strcspn(name, "[(");
    label found = look_up(name, bracket, bracket);
    for (const char *cut = name + 1; *name && found.meaning < 0 && cut < bracket; cut++) {
        if (!strchr("_ /-.", *cut)) continue;
        label part = look_up(name, cut, cut + (strncmp(cut, " in ", 4) == 0 ? 4 : 1));
        if (part.unit > 0) found = part;
    }
    return found;
}

/* ---- The header ---- */

typedef struct header {
    int columns[MEANINGS];
    label found[MEANINGS];
    bool twice[MEANINGS];
    int width, known;
    char separator;
    bool has_change_flag; /* as Autoware's waypoint files do */
} header;

/* Between spaces, a unit is a cell of its own: "x [m] y [m]". Then `cell` steps on to that. */
static void take_name(const hp_csv *csv, char separator, int *cell, char name[2 * LONGEST_NAME]) {
    const char *first = hp_csv_cell(csv, *cell);
    bool unit_follows = separator == ' ' && *cell + 1 < csv->row.count &&
                        strcspn(hp_csv_cell(csv, *cell + 1), "[(") == 0;
    snprintf(name, (size_t)2 * LONGEST_NAME, "%s%s", first,
             unit_follows ? hp_csv_cell(csv, ++*cell) : "");
}

static header read_header(hp_csv *csv, int line, char separator) {
    header read = {.separator = separator};
    for (int i = 0; i < MEANINGS; i++) read.columns[i] = -1;
    int count = hp_csv_split(csv, line, separator);
    for (int i = 0; i < count; i++) {
        char name[2 * LONGEST_NAME];
        take_name(csv, separator, &i, name);
        read.has_change_flag |= strcmp(name, "change_flag") == 0;
        label found = read_name(name);
        int meaning = found.meaning;
        int place = read.width++;
        if (meaning < 0) continue;
        read.known++;
        bool taken = read.columns[meaning] >= 0;
        if (taken && found.rank > read.found[meaning].rank) continue;
        read.twice[meaning] = taken && found.rank == read.found[meaning].rank &&
                              found.unit == read.found[meaning].unit;
        read.columns[meaning] = place;
        read.found[meaning] = found;
    }
    return read;
}

static bool has_both(const header *read, int one, int other) {
    return read->columns[one] >= 0 && read->columns[other] >= 0;
}

/* A header may have another separator than its rows. Prose has spaces too, so there it must also
 * have as many cells as they have. */
static bool is_header(hp_csv *csv, int line, int width, header *read) {
    const char separators[] = {csv->separator, ',', ';', '\t', ' '};
    for (int i = 0; i < HP_COUNT(separators); i++) {
        *read = read_header(csv, line, separators[i]);
        bool prose = separators[i] == ' ' && read->width != width && read->known < read->width &&
                     (csv->lines[line].comment || csv->separator != ' ');
        if (!prose && (has_both(read, HP_CSV_X, HP_CSV_Y) || has_both(read, LONGITUDE, LATITUDE)))
            return true;
    }
    return false;
}

static void list_unused(hp_csv *csv, char separator, hp_csv_layout *layout) {
    int count = hp_csv_split(csv, layout->header, separator);
    for (int i = 0, place = 0; i < count; i++, place++) {
        char name[2 * LONGEST_NAME];
        take_name(csv, separator, &i, name);
        bool used = !*name;
        for (int role = 0; role < HP_CSV_ROLES; role++) used |= layout->columns[role] == place;
        size_t length = strlen(layout->unused);
        if (used || strstr(layout->unused, "...")) continue;
        bool fits = length + strlen(name) + sizeof ", , ..." < sizeof layout->unused;
        snprintf(layout->unused + length, sizeof layout->unused - length, "%s%s",
                 length ? ", " : "", fits ? name : "...");
    }
}

/* A column that is not needed, and is named twice or in an unknown unit, is only left unused. */
static void adopt_extra(const header *read, int role, hp_csv_layout *layout) {
    if (read->columns[role] < 0 || read->twice[role] || read->found[role].unit == 0) return;
    layout->columns[role] = read->columns[role];
    layout->units[role] = read->found[role].unit;
    if (role != HP_CSV_SPEED || !read->has_change_flag || layout->units[role] != 1) return;
    layout->speed_is_autowares = true;
    layout->units[role] = HP_KM_PER_HOUR;
}

static hp_status adopt_header(hp_csv *csv, const header *read, hp_csv_choice choice,
                              hp_csv_layout *layout, hp_error *error) {
    static const char *const meanings[] = {
        "x",         "y",         "the right width", "the left width",
        "the width", "the speed", "longitude",       "latitude"};
    int number = csv->lines[layout->header].number;
    bool widths = has_both(read, HP_CSV_RIGHT, HP_CSV_LEFT);
    layout->geographic = choice.without_x_and_y || !has_both(read, HP_CSV_X, HP_CSV_Y);
    layout->has_degrees_too = !layout->geographic && has_both(read, LONGITUDE, LATITUDE);
    layout->width = read->width;
    if (!widths && (read->columns[HP_CSV_RIGHT] >= 0 || read->columns[HP_CSV_LEFT] >= 0))
        layout->doubt = "it has a width for one side only, so it is read as a path, not a track";
    for (int role = 0; role < (widths ? HP_CSV_WIDTH : HP_CSV_RIGHT); role++) {
        int meaning = layout->geographic && role <= HP_CSV_Y ? LONGITUDE + role : role;
        layout->columns[role] = read->columns[meaning];
        layout->units[role] = read->found[meaning].unit;
        if (read->twice[meaning])
            return HP_FAIL(error, HP_ERROR_INPUT, "%s:%d: two columns are named as %s", csv->path,
                           number, meanings[meaning]);
        if (layout->units[role] == 0)
            return HP_FAIL(error, HP_ERROR_INPUT, "%s:%d: the unit of %s must be %s", csv->path,
                           number, meanings[meaning],
                           meaning >= LONGITUDE ? "deg or rad" : "m, mm, cm, km or ft");
    }
    if (!widths && !choice.without_width) adopt_extra(read, HP_CSV_WIDTH, layout);
    if (!choice.without_speed) adopt_extra(read, HP_CSV_SPEED, layout);
    list_unused(csv, read->separator, layout);
    return HP_OK;
}

/* Whether the line gives the columns' units, or only underlines the header. */
static bool read_unit_row(hp_csv *csv, int line, hp_csv_layout *layout) {
    double units[HP_CSV_ROLES] = {0};
    hp_csv_split(csv, line, csv->separator);
    for (int role = 0; role < HP_CSV_ROLES; role++) {
        if (layout->columns[role] < 0) continue;
        const char *cell = hp_csv_cell(csv, layout->columns[role]);
        units[role] = unit_of(layout->geographic && role <= HP_CSV_Y ? LONGITUDE : role, cell);
        if (role < HP_CSV_WIDTH && (units[role] == 0 || *cell == '#')) return false;
    }
    if (hp_csv_count_numbers(csv) > 0) return false;
    for (int role = 0; role < HP_CSV_ROLES; role++)
        if (units[role] > 0 && units[role] != 1) layout->units[role] = units[role];
    return true;
}

/* ---- No header ---- */

static bool holds_values(const hp_csv *csv, int column) {
    const char *cell = hp_csv_cell(csv, column);
    char word[LONGEST_NAME];
    squeeze(cell, cell + strlen(cell), word);
    return hp_csv_is_number(cell) || hp_is_spreadsheet_error(cell) ||
           hp_word_index(word, "nan inf na null") >= 0;
}

/* To take the first two columns under a header that is not understood could drive time as x. */
static hp_status check_title(hp_csv *csv, int line, hp_csv_layout *layout, hp_error *error) {
    const hp_csv_line *title = &csv->lines[line];
    header read = read_header(csv, line, csv->separator);
    if (read.width < 2 || hp_csv_count_numbers(csv) > 0) return HP_OK;
    bool loose = title->comment || csv->separator == ' ';
    if (loose && read.width != layout->width) return HP_OK;
    if (loose && read.width == 2 && read.known == 0) {
        layout->doubt = "no line above the rows names x and y, so they are read as x, y in metres";
        return HP_OK;
    }
    return HP_FAIL(error, HP_ERROR_INPUT,
                   "%s:%d: the header '%.80s' names neither x and y nor lat and lon; rename those "
                   "columns, or if it is a title, put the line 'x,y' below it",
                   csv->path, title->number, title->text);
}

static hp_status assume_columns(hp_csv *csv, hp_csv_layout *layout, hp_error *error) {
    int margin = HP_MOST_CSV_COLUMNS - 2; /* a sheet need not start in its first column */
    for (int i = layout->first; i < csv->count && margin > 0; i++) {
        if (csv->lines[i].comment) continue;
        int count = hp_csv_split(csv, i, csv->separator);
        int empty = 0;
        while (empty < count && !*hp_csv_cell(csv, empty)) empty++;
        margin = hp_mini(margin, empty);
    }
    layout->columns[HP_CSV_X] = margin;
    layout->columns[HP_CSV_Y] = margin + 1;
    if (layout->width > margin + 2)
        layout->doubt = "with no header, the first two columns are read as x and y, and the others "
                        "ignored; a track needs the header x,y,right_width,left_width";
    int rows = layout->first;
    for (int i = rows - 1; i >= 0; i--) { /* a damaged first row is not a title */
        hp_csv_split(csv, i, csv->separator);
        if (!csv->lines[i].comment && csv->row.count == layout->width &&
            (holds_values(csv, margin) || holds_values(csv, margin + 1)))
            layout->first = i;
    }
    for (int i = 0; i < layout->first; i++) HP_TRY(check_title(csv, i, layout, error));
    return HP_OK;
}

/* ---- The whole ---- */

/* The first line, from one on, that is like the last: as wide, or nothing but numbers. */
static int first_row(hp_csv *csv, int from, int width) {
    for (int i = from; i < csv->count; i++) {
        if (csv->lines[i].comment) continue;
        int count = hp_csv_split(csv, i, csv->separator);
        int numbers = hp_csv_count_numbers(csv);
        if (numbers >= 2 && (count == width || numbers == count || holds_values(csv, 0))) return i;
    }
    return csv->count;
}

hp_status hp_csv_find_layout(hp_csv *csv, hp_csv_choice choice, hp_csv_layout *layout,
                             hp_error *error) {
    int last = csv->count - 1;
    while (last >= 0 && csv->lines[last].comment) last--;
    int first = first_row(csv, 0, last < 0 ? 0 : hp_csv_split(csv, last, csv->separator));
    *layout = (hp_csv_layout){.columns = {-1, -1, -1, -1, -1, -1},
                              .units = {1, 1, 1, 1, 1, 1},
                              .header = -1,
                              .first = first};
    if (first < csv->count) layout->width = hp_csv_split(csv, first, csv->separator);
    header chosen = {0};
    /* One row's worth of numbers may stand above a header, as a date or a count. */
    int second = first_row(csv, hp_mini(first + 1, csv->count), layout->width);
    for (int i = 0; i < second; i++) {
        header read;
        bool outranked = layout->header >= 0 && !csv->lines[layout->header].comment;
        if (i > first && (csv->lines[i].comment || layout->header >= 0)) continue;
        if (outranked || !is_header(csv, i, layout->width, &read)) continue;
        chosen = read;
        layout->header = i;
    }
    if (layout->header < 0)
        return first < csv->count
                   ? assume_columns(csv, layout, error)
                   : HP_FAIL(error, HP_ERROR_INPUT,
                             "%s:1: no row holds two numbers; a path needs two different points",
                             csv->path);
    HP_TRY(adopt_header(csv, &chosen, choice, layout, error));
    int line = layout->header + 1;
    while (line < csv->count && (read_unit_row(csv, line, layout) || csv->lines[line].comment))
        line++;
    layout->first = line;
    return HP_OK;
}
