/* The part of the world that stands still. A map copies what it is given and never changes, so
 * any number of pilots and threads can share one. */
#ifndef HAIRPIN_MAP_H
#define HAIRPIN_MAP_H

#include "hairpin/base.h"

HP_BEGIN_DECLS

typedef enum hp_light_color {
    HP_LIGHT_OFF = 0,
    HP_LIGHT_GREEN = 1,
    HP_LIGHT_YELLOW = 2,
    HP_LIGHT_RED = 3,
    HP_LIGHT_RED_YELLOW = 4
} hp_light_color;

enum { HP_TURN_LEFT = 1, HP_TURN_STRAIGHT = 2, HP_TURN_RIGHT = 4 };

typedef struct hp_light_phase {
    hp_light_color color;
    double duration; /* s */
} hp_light_phase;

/* A traffic light with a fixed cycle. */
typedef struct hp_light {
    const hp_light_phase *phases; /* they repeat; none means the light is off */
    int phase_count;
    int turns;     /* the HP_TURN_ bits that it governs; 0 for all */
    double offset; /* a time at which the first phase starts, s */
    hp_point position;
    uint64_t reserved[2];
} hp_light;

typedef enum hp_neighbor_kind {
    HP_NEIGHBOR_NONE = 0,
    HP_NEIGHBOR_SAME = 1,    /* traffic runs the same way */
    HP_NEIGHBOR_OPPOSITE = 2 /* oncoming */
} hp_neighbor_kind;

typedef struct hp_neighbor {
    hp_neighbor_kind kind;
    int lanelet;
} hp_neighbor;

/* A stretch of one lane. Lanelets and lights are named by their index in hp_map_def. */
typedef struct hp_lanelet {
    int64_t id;                   /* the caller's name for it, used in messages */
    const hp_point *left, *right; /* its bounds in driving order, pair by pair */
    int point_count;              /* of each bound, at least 2 */
    int successor_count;
    const int *successors;
    hp_neighbor left_neighbor, right_neighbor;
    double speed_limit; /* m/s; 0 keeps the limit of the lanelet before it on the route */
    const int *lights;  /* they govern leaving this lanelet */
    int light_count;
    bool has_stop_line; /* without one, the vehicle waits at the lanelet's end */
    bool not_for_cars;  /* a pavement, crossing or cycle lane: routes avoid it */
    hp_segment stop_line;
    uint64_t reserved[4];
} hp_lanelet;

/* A short way to describe one road or race track. The map turns it into lanelets: lane i, counted
 * from the right, gets the index hp_map_def.lanelet_count + i, and oncoming lanes follow. */
typedef struct hp_road {
    const hp_point *points; /* a line along the road */
    int point_count;        /* 0 for no road */
    bool closed;            /* the last point joins the first */
    /* From the line to each edge, m: the arrays give a value a point, or else the constants hold */
    const double *left_widths, *right_widths;
    double left_width, right_width;
    int lane_count;     /* lanes along the line, on the right of the road; 0 means 1 */
    int oncoming_count; /* lanes against it, on the left; all lanes are equally wide */
    double speed_limit; /* m/s; 0 for none */
    uint64_t reserved[4];
} hp_road;

enum { HP_CELL_FREE = 0, HP_CELL_OCCUPIED = 1, HP_CELL_UNKNOWN = 2 };

/* An occupancy grid. Everything outside it is blocked. */
typedef struct hp_grid_def {
    const uint8_t *cells; /* HP_CELL_ values, row by row from the origin; NULL for no grid */
    int columns, rows;
    double resolution; /* the side of a cell, m */
    hp_point origin;   /* the outer corner of the first cell */
    double yaw;        /* the direction in which columns count up */
    bool unknown_is_free;
    uint64_t reserved[4];
} hp_grid_def;

/* Every part is optional. A map with no lanelets, road or grid is open ground. */
typedef struct hp_map_def {
    const hp_lanelet *lanelets;
    int lanelet_count;
    const hp_light *lights;
    int light_count;
    const hp_segment *walls; /* never to be crossed: the outlines of buildings, say */
    int wall_count;
    hp_road road;
    hp_grid_def grid;
    const hp_allocator *allocator;
    uint64_t reserved[8];
} hp_map_def;

typedef struct hp_map hp_map;

HP_API hp_status hp_map_create(const hp_map_def *def, hp_map **map, hp_error *error);
HP_API void hp_map_destroy(hp_map *map);

HP_API hp_light_color hp_light_color_at(const hp_light *light, double time);

HP_END_DECLS
#endif
