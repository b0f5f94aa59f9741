/* The corridor for a vehicle that is already under way. */
#ifndef HP_PILOT_ROUTING_H
#define HP_PILOT_ROUTING_H

#include "plan/planner.h"
#include "route/corridor_build.h"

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
    const hp_lane_route *found; /* over the lanes; NULL to search for one, which is done whole */
    hp_work *work;              /* for the corridor over lanes */
} hp_routing;

typedef struct hp_routed {
    hp_corridor corridor;
    hp_corridor_job *job; /* NULL unless that is only the first stretch: it builds the whole */
} hp_routed;

hp_status hp_route_anew(const hp_routing *routing, hp_arena *arena, hp_routed *routed,
                        hp_error *error);

/* Begins the search over lanes that hp_route_anew would make for the mission so far. */
hp_status hp_begin_rerouting(const hp_routing *routing, hp_arena *scratch, hp_lane_search **search);

/* The bytes that such a search may need; 0 where there is no other route to take. */
size_t hp_lane_search_memory(const hp_setup *setup);

/* The bytes that corridors built within steps may need: the job's, which may be NULL, or that of
 * another route. */
size_t hp_corridor_memory(const hp_setup *setup, const hp_corridor_job *job);

#endif
