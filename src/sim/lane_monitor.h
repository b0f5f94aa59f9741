/* Follows a vehicle over the map's lanes, whatever its route, to count its lane changes. */
#ifndef HP_SIM_LANE_MONITOR_H
#define HP_SIM_LANE_MONITOR_H

#include "world/map.h"

enum { HP_MONITORED_LANES = 16 };

/* Start from `{0}`. */
typedef struct hp_lane_monitor {
    /* Every lane that it is on without having changed lane: several, where they fork or cross. */
    int lanes[HP_MONITORED_LANES];
    int count;
    double speed_limit; /* the highest on those lanes, or the last one seen; 0 for none */
} hp_lane_monitor;

typedef struct hp_lane_crossing {
    bool happened, to_left;
    int from, to; /* lanes */
} hp_lane_crossing;

/* Whether `to` is `from`, or follows it within a few lanelets. */
bool hp_lane_leads_to(const hp_map *map, int from, int to);

static inline bool hp_is_same_lane(const hp_map *map, int a, int b) {
    return hp_lane_leads_to(map, a, b) || hp_lane_leads_to(map, b, a);
}

/* A lane is left once `center` is `margin` outside it, so riding a line is not a lane change. */
hp_lane_crossing hp_lane_monitor_step(hp_lane_monitor *monitor, const hp_map *map,
                                      const hp_frame *center, double margin);

/* Moves the monitor over to the lanes of another map that lie where its own do. */
void hp_lane_monitor_carry(hp_lane_monitor *monitor, const hp_map *from, const hp_map *to,
                           hp_point center);

#endif
