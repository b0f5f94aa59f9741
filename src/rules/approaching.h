/* The vehicles that may come to the conflicts of a junction. */
#ifndef HP_RULES_APPROACHING_H
#define HP_RULES_APPROACHING_H

#include "rules/rule.h"

enum { HP_REACHABLE_LANES = 48 };

/* The lanes that one vehicle may soon be on. */
typedef struct hp_reachable {
    struct {
        int lane;
        double start; /* from the vehicle's centre to the lane's start, m; negative on its own */
    } lanes[HP_REACHABLE_LANES];
    int count;
} hp_reachable;

/* Up to `distance` ahead of it, by any way but through the lane `barred`. */
void hp_find_reachable(const hp_map *map, const hp_forecast *forecast, double distance, int barred,
                       hp_reachable *reachable);

/* From the vehicle's centre to a place on a lane; INFINITY if it cannot get there. */
double hp_reachable_distance(const hp_reachable *reachable, int lane, double along);

/* All but the other vehicle. */
hp_meeting hp_meeting_at(const hp_rule_context *context, const hp_passage *passage,
                         const hp_conflict *conflict);

/* Whether something that stands is ahead of the vehicle, within `distance`, in its track. */
bool hp_is_held_up(const hp_prediction *prediction, const hp_forecast *forecast, double distance);

#endif
