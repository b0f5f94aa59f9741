/* The part of the world that stands still. A map copies what it is given and never changes, so
 * any number of pilots and threads can share one. */
#ifndef HAIRPIN_MAP_H
#define HAIRPIN_MAP_H

#include "hairpin/base.h"
#include "hairpin/vehicle.h"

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
    const char *name; /* the caller's name for it, for hp_map_find_light; may be NULL */
    uint64_t reserved[1];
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

/* A bound of a lanelet, as it binds a vehicle that leaves the lanelet over it. A line that is
 * solid on one side and dashed on the other is therefore SOLID for one lanelet only. */
typedef enum hp_marking {
    HP_MARKING_UNKNOWN = 0,
    HP_MARKING_NONE = 1,
    HP_MARKING_DASHED = 2,
    HP_MARKING_SOLID = 3,
    HP_MARKING_KERB = 4 /* or a barrier: an edge of the road, even between neighbours */
} hp_marking;

/* Every kind but pavements and crossings is part of the carriageway. */
typedef enum hp_lane_kind {
    HP_LANE_ROAD = 0,      /* usually for all vehicles */
    HP_LANE_BUS = 1,       /* usually for buses and emergency vehicles */
    HP_LANE_CYCLE = 2,     /* usually for bicycles */
    HP_LANE_PAVEMENT = 3,  /* usually for pedestrians, who walk it both ways */
    HP_LANE_CROSSING = 4,  /* likewise, across the road */
    HP_LANE_SHOULDER = 5,  /* usually for emergency vehicles */
    HP_LANE_PARKING = 6,   /* usually for no through traffic */
    HP_LANE_RESTRICTED = 7 /* a hatched area or a tram track, say; usually for nobody */
} hp_lane_kind;

/* The right of way on leaving a lanelet, at its stop line or else its end. A working traffic
 * light overrules it. */
typedef enum hp_priority {
    HP_PRIORITY_UNKNOWN = 0,
    HP_PRIORITY_MAIN_ROAD = 1,
    HP_PRIORITY_GIVE_WAY = 2,
    HP_PRIORITY_STOP = 3,
    HP_PRIORITY_ALL_WAY_STOP = 4,
    HP_PRIORITY_RIGHT_BEFORE_LEFT = 5
} hp_priority;

/* The rules of the road on one lanelet. All zero is a plain one-way lane. */
typedef struct hp_lanelet_rules {
    hp_marking left_marking, right_marking;
    hp_lane_kind kind;
    int users; /* the HP_USER_ bits of those who may use it; 0 for those usual for its kind */
    int turn;  /* the HP_TURN_ bit of a lanelet through a junction; 0 to take it from its shape */
    hp_priority priority;
    bool two_way;          /* it may be driven against its direction too */
    bool no_entry;         /* no vehicle may drive into it */
    bool ends_speed_limit; /* with a speed_limit of 0: the limit before it does not carry on */
    bool roundabout;       /* it is part of the ring */
    /* The right of way, where a map states it: this lanelet's traffic gives way to the traffic on
     * those lanelets, or about to enter them. */
    int yield_count;
    const int *yields_to;
    const double *heights; /* m, a value a point, so that a bridge is no junction; may be NULL */
    uint64_t reserved[8];
} hp_lanelet_rules;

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
    const hp_lanelet_rules *rules; /* NULL for none */
    const char *name;              /* where a number will not do, as in SUMO; may be NULL */
    const hp_point *center;        /* the line to drive along, a point a pair; NULL for midway */
    uint64_t reserved[1];
} hp_lanelet;

/* A place where lanelets cross or merge. */
typedef struct hp_junction {
    int64_t id;              /* the caller's name for it */
    const hp_point *outline; /* a polygon, drivable but for pavements in it; may be NULL */
    const int *lanelets;     /* those through it, and not those that lead up to it */
    int outline_count, lanelet_count;
    uint64_t reserved[4];
} hp_junction;

/* A short way to describe one road or race track. The map turns it into lanelets: lane i, counted
 * from the right, gets the index hp_map_def.lanelet_count + i, and oncoming lanes follow. With
 * left-hand traffic the road is mirrored: lanes are counted from the left. */
typedef struct hp_road {
    const hp_point *points; /* a line along the road */
    int point_count;        /* 0 for no road */
    bool closed;            /* the last point joins the first */
    /* From the line to each edge, m: the arrays give a value a point, or else the constants hold */
    const double *left_widths, *right_widths;
    double left_width, right_width;
    int lane_count;            /* lanes along the line, on the right of the road; 0 means 1 */
    int oncoming_count;        /* lanes against it, on the left; all lanes are equally wide */
    double speed_limit;        /* m/s; 0 for none */
    hp_marking center_marking; /* between the two directions */
    hp_marking lane_marking;   /* between lanes of one direction */
    uint64_t reserved[3];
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
    /* With none, the map infers them from the lanelets that cross or merge at the same height. */
    const hp_junction *junctions;
    int junction_count;
    bool left_hand_traffic;
    uint64_t reserved[6];
} hp_map_def;

typedef struct hp_map hp_map;

HP_API hp_status hp_map_create(const hp_map_def *def, hp_map **map, hp_error *error);
HP_API void hp_map_destroy(hp_map *map);

/* The index of the first light of that name, or -1. */
HP_API int hp_map_find_light(const hp_map *map, const char *name);

HP_API hp_light_color hp_light_color_at(const hp_light *light, double time);

HP_END_DECLS
#endif
