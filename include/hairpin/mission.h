/* Where the vehicle starts, and what it should achieve. */
#ifndef HAIRPIN_MISSION_H
#define HAIRPIN_MISSION_H

#include "hairpin/map.h"
#include "hairpin/vehicle.h"

HP_BEGIN_DECLS

/* A closed interval that holds only when `set` is true. */
typedef struct hp_range {
    bool set;
    double min, max;
} hp_range;

/* A goal is reached when all its conditions hold at once. With no shapes and no lanelets, any
 * place will do. */
typedef struct hp_goal {
    const hp_shape *shapes; /* the centre of the body is in one of these ... */
    int shape_count;
    int lanelet_count;
    const int *lanelets; /* ... or on one of these */
    hp_range time;       /* s */
    hp_range speed;      /* m/s */
    hp_range yaw;        /* anticlockwise from min to max, give or take whole turns */
    uint64_t reserved[4];
} hp_goal;

typedef struct hp_mission {
    hp_state start;
    const hp_goal *goals; /* any one will do; with none, drive to the end of the path or road */
    int goal_count;
    int via_count;
    const hp_point *vias; /* to pass first, in order, each within the length of the vehicle */
    /* A line to follow in place of a route over the map. It may be rough, cross itself, or leave
     * the road. */
    const hp_point *path;
    int path_count;
    int laps;            /* 0 for an open path; else its last point joins its first */
    double cruise_speed; /* m/s; 0 picks one from the speed limit, the start and the vehicle */
    const double
        *path_speeds; /* m/s, one for each point of the path, in place of that 0; or NULL */
    uint64_t reserved[7];
} hp_mission;

HP_API bool hp_goal_reached(const hp_goal *goal, const hp_map *map, const hp_state *state);

HP_END_DECLS
#endif
