/* What makes lanelets read as a road: surfaces, markings, arrows, crossings, signs and signals. */
#ifndef HP_REPORT_ROAD_MARKS_H
#define HP_REPORT_ROAD_MARKS_H

#include "report/scenery.h"
#include "world/map.h"

/* Outlines in the order of painting. False when out of memory. */
bool hp_trace_road(const hp_map *map, hp_outline_sink sink, void *user);

bool hp_trace_lanelet(const hp_lanelet *lane, const char *style, hp_outline_sink sink, void *user);

typedef struct hp_sign {
    const char *kind; /* "stop", "give way", "no entry" or "speed limit" */
    hp_point position;
    double speed; /* of a limit, m/s */
} hp_sign;

/* Those that stand beside one lane. Returns how many. */
int hp_signs_of(const hp_map *map, int lane, hp_sign signs[2]);

/* The part of a lane's stop line that shows one of its lights, in the order of their turns. */
hp_segment hp_signal_bar(const hp_map *map, int lane, int light);

#endif
