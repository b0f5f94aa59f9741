/* Hybrid A* (Dolgov, Thrun, Montemerlo and Diebel, 2010): a search over poses, joined by arcs that
 * the vehicle can drive, and finished with a Reeds-Shepp curve. */
#ifndef HP_ROUTE_HYBRID_H
#define HP_ROUTE_HYBRID_H

#include "route/arc_path.h"
#include "route/cell_search.h"

/* It points into itself, so it stays where it was made. */
typedef struct hp_hybrid {
    const hp_costmap *costmap;
    const hp_vehicle *vehicle;
    const hp_route_settings *settings;
    /* The heuristic: the cost to the goal for a disc, over blocks of the costmap's cells. Each
     * block has the greatest distance within it, so no real gap is closed. */
    hp_grid blocks;
    int block_side;
    int costmap_version;
    hp_cell_search heuristic;
    struct hp_hybrid_node *nodes;
    int node_count;
    int *table; /* of nodes by their cell, each plus 1 */
    uint32_t table_mask;
    hp_heap open;
    hp_arc_path leg, spare;
    int expansions;
} hp_hybrid;

/* All three outlive the search. The costmap may change between calls. */
bool hp_hybrid_init(hp_hybrid *hybrid, const hp_costmap *costmap, const hp_vehicle *vehicle,
                    const hp_route_settings *settings, int arc_capacity, hp_arena *arena);

typedef enum hp_hybrid_effort {
    HP_HYBRID_THOROUGH, /* from either end, then more finely and with less margin */
    HP_HYBRID_FORWARDS  /* one short attempt, without reversing */
} hp_hybrid_effort;

/* Carries `arc path` on to the target. */
hp_status hp_hybrid_extend(hp_hybrid *hybrid, hp_arc_path *arc_path, const hp_target *target,
                           hp_hybrid_effort effort, hp_error *error);

#endif
