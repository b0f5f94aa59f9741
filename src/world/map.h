/* The inside of a map: its lanes, and the edges that a vehicle must not cross. */
#ifndef HP_WORLD_MAP_H
#define HP_WORLD_MAP_H

#include "hairpin/map.h"
#include "math/segment_index.h"
#include "world/grid.h"

/* More lanes than meet at any real junction. */
#define HP_MAX_NEAR_LANES 48

enum {
    HP_MOTOR_VEHICLES = HP_USER_CAR | HP_USER_TRUCK | HP_USER_BUS | HP_USER_MOTORCYCLE |
                        HP_USER_TAXI | HP_USER_EMERGENCY
};

/* A lanelet with its centre line, and with all that its definition leaves open resolved. */
typedef struct hp_lane {
    /* Its speed limit is inherited where all predecessors agree, so 0 is left only where there is
     * none or it depends on the route. not_for_cars agrees with rules.users. */
    hp_lanelet def;
    hp_lanelet_rules rules; /* `users` and `turn` are filled in; users of 0 is nobody */
    hp_point *center;
    double *along; /* distance to each centre point */
    hp_point
        *room; /* from each to the left and right bounds, as x and y; NULL without def.center */
    double length;
    const int *predecessors;
    int predecessor_count;
    int junction; /* the one that it runs through, or -1 */
    int twin;     /* the same two-way lanelet in the other direction, or -1 */
} hp_lane;

/* What `users` of 0 stands for in a definition. */
int hp_usual_users(hp_lane_kind kind);

/* The HP_TURN_ bit for a change of heading through a junction. */
int hp_turn_for(double heading_change);

static inline bool hp_lane_permits(const hp_lane *lane, int user) {
    return (lane->rules.users & user) != 0;
}

static inline bool hp_lane_is_carriageway(const hp_lane *lane) {
    return lane->rules.kind != HP_LANE_PAVEMENT && lane->rules.kind != HP_LANE_CROSSING;
}

/* The stretch of a lane between two centre points. */
typedef struct hp_lane_piece {
    int lane, piece;
} hp_lane_piece;

/* Lanes that a pilot has found blocked. When it is full, the oldest opens again. */
typedef struct hp_closed_lanes {
    int lanes[8];
    int count; /* of all that were ever added */
} hp_closed_lanes;

static inline hp_closed_lanes hp_closed_with(hp_closed_lanes closed, int lane) {
    if (lane >= 0) closed.lanes[closed.count++ % HP_COUNT(closed.lanes)] = lane;
    return closed;
}

static inline bool hp_is_closed(const hp_closed_lanes *closed, int lane) {
    for (int i = 0; i < hp_mini(closed->count, HP_COUNT(closed->lanes)); i++)
        if (closed->lanes[i] == lane) return true;
    return false;
}

struct hp_map {
    hp_arena arena;
    hp_map_def def; /* a deep copy of what was given, but for the grid's cells and the allocator */
    hp_lane *lanes; /* the definition's, then the road's, then the reversed twins */
    int lane_count;
    int first_twin;
    hp_junction *junctions; /* given or inferred */
    int junction_count;
    bool left_hand_traffic;
    hp_light *lights;
    int light_count;
    hp_lane_piece *pieces;
    hp_segment_index piece_index;   /* centre segments, in the order of `pieces` */
    hp_segment_index edges;         /* the outline of the carriageway, kerbs and walls */
    hp_segment_index outline_index; /* the bounds of the junctions that have an outline */
    int *outlined;                  /* those junctions, in the order of outline_index */
    hp_grid grid;
    hp_closed_lanes closed; /* none but in a pilot's view of the map */
    /* What the sensors see now. Only a pilot's own view of a map has one; else it is NULL. */
    const struct hp_live_layer *live;
    /* The same map without its lanes, if it has both lanes and walls or a grid; else NULL. */
    const hp_map *yard;
};

/* A point, seen from a lane's centre line. */
typedef struct hp_lane_place {
    int lane, piece;
    double along;   /* m from the lane's start */
    double offset;  /* m to the left of its centre */
    double outside; /* m outside the lane; 0 on it */
    double width;
    double middle;  /* m from the centre line to the left, to midway between the bounds */
    hp_frame frame; /* the nearest centre point, and the lane's direction there */
} hp_lane_place;

hp_lane_place hp_lane_at(const hp_map *map, int lane, double along);

/* The nearest place on one lane. `hint` is a piece to slide from, or -1 to look at them all. */
hp_lane_place hp_lane_project(const hp_map *map, int lane, hp_point point, int hint);

/* The lanes that the point is on or within `reach` of, each once. Returns how many. */
int hp_map_lanes_near(const hp_map *map, hp_point point, double reach, hp_lane_place *places,
                      int capacity);

/* How badly a vehicle with this direction fits a place: about 1 on the next lane's centre, and
 * INFINITY when it goes another way. */
double hp_lane_misfit(const hp_lane_place *place, hp_point direction);

/* The lane within `reach` that best fits a position and a direction (a unit vector). It is a
 * pavement or crossing only if no lane of the carriageway fits. */
bool hp_map_match_lane(const hp_map *map, hp_point point, hp_point direction, double reach,
                       hp_lane_place *place);

/* The heading of the lane under a point that best suits that user, and of two such the one nearer
 * to `wanted`; or `wanted` itself, on no lane. */
double hp_map_heading_at(const hp_map *map, hp_point point, int user, double wanted);

bool hp_lane_contains(const hp_map *map, int lane, hp_point point);

/* From its first direction to its last, without a sign: 0 to pi, rad. */
double hp_lane_turn(const hp_lane *lane);

typedef struct hp_bend {
    double turn, length; /* 0 to pi, rad; m */
} hp_bend;

/* The lane's own, or that of the whole way through a junction which starts with it. A junction may
 * cut one turn into several lanes, and draw it so coarsely that only the lanes before and after it
 * show the whole angle. */
hp_bend hp_lane_bend(const hp_map *map, int lane);

/* Of its lanes, edges and grid; `low` is above `high` if it has none. */
hp_bounds hp_map_bounds(const hp_map *map);

/* m; 0 on a lane without heights. */
double hp_lane_height(const hp_lane *lane, int piece, double fraction);

/* The junction whose outline the point is in or within `reach` of, or -1. */
int hp_map_junction_at(const hp_map *map, hp_point point, double reach);

/* Exact: whether the box touches a road edge, a wall or a blocked cell. A box wholly off the
 * road touches nothing, so ask hp_map_is_on_road about the start. */
bool hp_map_blocks(const hp_map *map, const hp_box *box);

/* How far a ray gets before any of those, up to `limit`. */
double hp_map_free_distance(const hp_map *map, hp_point from, hp_point direction, double limit);

/* Whether the point is on the carriageway. True anywhere on a map with no lanes. */
bool hp_map_is_on_road(const hp_map *map, hp_point point);

#endif
