/* What a vehicle on the road may mean to do: the lanes that it may take, each way with its
 * probability. */
#ifndef HP_PREDICT_INTENT_H
#define HP_PREDICT_INTENT_H

#include "predict/obstacle.h"
#include "world/map.h"

enum { HP_MAX_INTENTS = 3, HP_INTENT_LANES = 24 };

typedef struct hp_intent {
    double probability;
    hp_lane_place place;        /* of the vehicle, on the first lane */
    int lanes[HP_INTENT_LANES]; /* one after the other */
    int lane_count;
    double ahead;      /* from the centre of the vehicle to the point of it that is at `place`, m */
    bool changes_lane; /* towards the side that it is heading for */
} hp_intent;

/* A lane that a vehicle may be driving along. */
typedef struct hp_lane_fit {
    hp_lane_place place;
    double probability;
} hp_lane_fit;

/* Where lanes overlap there are several. Gives their count, which is 0 for a pedestrian and for
 * anything that is off the lanes, across them or reversing. The best fit comes first. */
int hp_fit_lanes(const hp_map *map, const hp_obstacle *obstacle, hp_lane_fit fits[HP_MAX_INTENTS]);

/* Those for the next `horizon` seconds, the most probable first. Gives their count, which is 0
 * where hp_fit_lanes finds no lane. */
int hp_find_intents(const hp_map *map, const hp_obstacle *obstacle, double horizon,
                    hp_intent intents[HP_MAX_INTENTS]);

/* The direction of a lane as a vehicle of that length drives it, across the kinks of its points. */
hp_point hp_lane_direction(const hp_map *map, const hp_lane_place *place, double length);

/* The speed at which drivers take a lane's bend, m/s; INFINITY if it has none to speak of. */
double hp_lane_turn_speed(const hp_map *map, int lane);

#endif
