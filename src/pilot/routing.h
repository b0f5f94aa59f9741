/* The corridor for a vehicle that is already under way. */
#ifndef HP_PILOT_ROUTING_H
#define HP_PILOT_ROUTING_H

#include "plan/planner.h"

typedef struct hp_routing {
    const hp_setup *setup; /* with the map, the mission and the corridor so far */
    double progress;       /* along that corridor */
    const hp_state *state;
    const hp_map *map;         /* the next */
    const hp_mission *mission; /* the next */
    bool is_new_mission;
    /* The route starts in the lane of the last reference line, even during an overtake. */
    bool keeps_lane;
    int vias_passed;
    bool planner_routes; /* off the road, the planner searches for itself, over several cycles */
} hp_routing;

hp_status hp_route_anew(const hp_routing *routing, hp_arena *arena, hp_corridor *corridor,
                        hp_error *error);

/* The bytes that routing within a step may need; 0 where there is no other route to take. */
size_t hp_reroute_memory(const hp_setup *setup);

#endif
