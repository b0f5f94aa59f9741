/* Hybrid A* (Dolgov, Thrun, Montemerlo and Diebel, 2010): a search over poses, joined by arcs that
 * the vehicle can drive, and finished with a Reeds-Shepp curve. */
#ifndef HP_ROUTE_HYBRID_H
#define HP_ROUTE_HYBRID_H

#include "route/cell_search.h"
#include "route/hybrid_finish.h"

typedef enum hp_hybrid_effort {
    HP_HYBRID_THOROUGH, /* from either end, then more finely and with less margin */
    HP_HYBRID_BRIEF,    /* one short attempt */
    HP_HYBRID_FORWARDS  /* the same, without reversing */
} hp_hybrid_effort;

/* One search. From the goal, it runs backwards in time, so its arcs have their gears swapped. */
typedef struct hp_hybrid_attempt {
    bool from_goal;
    hp_arc_checker checker;
    hp_arc_weights weights;
    hp_frame start;
    hp_arc arrival; /* by which it comes to its start */
    hp_target target;
    double step; /* the shortest arc, m */
    int most_nodes;
    int best; /* the node from which `finish` is the cheapest whole path so far, or -1 */
    double best_cost;
    hp_curve finish;
    int patience;                  /* nodes that it will still look at for a better way */
    int expanding;                 /* a node that has motion primitives left to try ... */
    int primitive, last_primitive; /* ... and which */
    hp_relaxation relaxation;
} hp_hybrid_attempt;

/* It points into itself, so it stays where it was made. */
typedef struct hp_hybrid {
    const hp_costmap *costmap;
    const hp_vehicle *vehicle;
    const hp_route_settings *settings;
    /* The heuristic: the cost to the goal for a disc, over blocks of the costmap's cells. Each
     * block has the greatest distance within it, so no real gap is closed. */
    hp_grid blocks;
    int block_side;
    int costmap_version; /* of the blocks; 0 while they are being copied */
    int version_at_first_row;
    int next_row; /* of the costmap, to be copied to them */
    hp_cell_search heuristic;
    struct hp_hybrid_node *nodes;
    int node_count;
    int *table; /* of nodes by their cell, each plus 1 */
    uint32_t table_mask;
    hp_heap open;
    hp_arc_path leg, spare;
    int expansions;
    /* What it has been asked, and how far it has got. */
    hp_arc_path *path;
    hp_target target;
    hp_hybrid_effort effort;
    bool goal_first;
    int attempts;
    int roomy_trials; /* those made so far; see hybrid.c */
    enum { HP_HYBRID_BLOCKS, HP_HYBRID_HEURISTIC, HP_HYBRID_SEARCH, HP_HYBRID_RELAX } stage;
    hp_hybrid_attempt attempt;
} hp_hybrid;

/* All that it is given outlives it. The costmap may change at any time; a path that is found
 * meanwhile may then be blocked. `storage` is for the costmap's grid. */
bool hp_hybrid_init(hp_hybrid *hybrid, const hp_costmap *costmap, const hp_vehicle *vehicle,
                    const hp_route_settings *settings, hp_cell_storage *storage, int arc_capacity,
                    hp_arena *arena);

/* Carries `path` on to the target. Once hp_hybrid_advance is true, `status` has the result. */
hp_status hp_hybrid_begin(hp_hybrid *hybrid, hp_arc_path *path, const hp_target *target,
                          hp_hybrid_effort effort, hp_error *error);
bool hp_hybrid_advance(hp_hybrid *hybrid, hp_work *work, hp_status *status, hp_error *error);

#endif
