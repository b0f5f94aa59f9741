/* The pilot's log: a header, and then a record for each call. docs/log.md has the layout. */
#ifndef HP_PILOT_LOG_FORMAT_H
#define HP_PILOT_LOG_FORMAT_H

#include "pilot/handover.h"
#include "world/map.h"

enum { HP_LOG_VERSION = 1, HP_LOG_HEADER_SIZE = 12 };

/* They are stored, so add at the end. */
typedef enum hp_log_kind {
    HP_LOG_CREATE = 1,
    HP_LOG_PLAN = 2,
    HP_LOG_CONTROL = 3,
    HP_LOG_MISSION = 4,
    HP_LOG_SPEED = 5,
    HP_LOG_SETTINGS = 6,
    HP_LOG_MAP = 7,
    HP_LOG_GRID = 8,
    HP_LOG_POINTS = 9,
    HP_LOG_LIGHT = 10,
    HP_LOG_ENGAGE = 11,
    HP_LOG_REFUSAL = 12,   /* of a change */
    HP_LOG_LAST_STATE = 13 /* in which a simulated run ended */
} hp_log_kind;

/* Each kind uses only the fields that it needs. */
typedef struct hp_log_record {
    hp_log_kind kind;
    hp_pilot_def
        pilot; /* without its map, which is below; its mission and settings serve a change too */
    bool is_custom;           /* the planner or the tracker was the caller's own */
    const char *text;         /* the library's version, or why a change was refused */
    hp_map_def map;           /* its grid also serves a window */
    const hp_grid *map_cells; /* in writing, they stand in for map.grid.cells */
    hp_control_report call;   /* a planning cycle has only its time and its state */
    const hp_obstacle *obstacles;
    int obstacle_count;
    bool with_futures; /* the pilot reads hp_obstacle.future */
    const hp_point *points;
    int point_count;
    double speed;
    int light;
    hp_light_color color;
    bool engaged;
} hp_log_record;

void hp_log_write_header(const hp_log *log);
void hp_log_write(const hp_log *log, const hp_log_record *record);

/* The version of the format, or 0 if the bytes do not begin as a log does. */
uint32_t hp_log_version(const uint8_t *bytes, size_t size);

/* Start with the offset at HP_LOG_HEADER_SIZE. */
typedef struct hp_log_reader {
    const uint8_t *bytes;
    size_t size, offset;
} hp_log_reader;

/* The next record, with its arrays in the arena. False at the end, and where the log is cut short
 * or damaged; the offset is then less than the size. */
bool hp_log_read(hp_log_reader *reader, hp_arena *arena, hp_log_record *record);

#endif
