/* Follows a vehicle over the map's lanes, whatever its route, to count its lane changes. */
#ifndef HP_SIM_LANE_WATCH_H
#define HP_SIM_LANE_WATCH_H

#include "world/map.h"

enum { HP_WATCHED_LANES = 16 };

/* Start from `{0}`. */
typedef struct hp_lane_watch {
    /* Every lane that it is on without having changed lane: several, where they fork or cross. */
    int lanes[HP_WATCHED_LANES];
    int count;
    double speed_limit; /* the highest on those lanes, or the last one seen; 0 for none */
} hp_lane_watch;

typedef struct hp_lane_crossing {
    bool happened, to_left;
    int from, to; /* lanes */
} hp_lane_crossing;

/* A lane is left once `center` is `margin` outside it, so riding a line is not a lane change. */
hp_lane_crossing hp_lane_watch_step(hp_lane_watch *watch, const hp_map *map, const hp_frame *center,
                                    double margin);

#endif
