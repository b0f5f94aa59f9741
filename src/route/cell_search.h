/* Shortest paths over a grid's cells: eight neighbours, and no cutting of corners. */
#ifndef HP_ROUTE_CELL_SEARCH_H
#define HP_ROUTE_CELL_SEARCH_H

#include <stdlib.h>

#include "math/heap.h"
#include "math/work.h"
#include "world/grid.h"

/* Whole costs make ties exact. Their ratio is within 1e-7 of the root of 2. */
enum { HP_STRAIGHT_COST = 2378, HP_DIAGONAL_COST = 3363, HP_CLEARANCE_COST_UNIT = 16 };
#define HP_NO_COST UINT32_MAX
#define HP_COST_PENDING (UINT32_MAX - 1) /* the work was spent first; ask again */

typedef struct hp_cell_node {
    uint32_t cost;
    union {
        struct {
            uint8_t x, y; /* each plus 128 */
        } step;           /* from its parent */
        uint16_t run;     /* of a jump point: the straight steps that end at it */
    };
    uint8_t search; /* the rest holds only if this is the present search */
    uint8_t closed : 1, straight : 3, diagonal : 3; /* the last two are for jump points */
} hp_cell_node;

/* Du (11), in cells. Distances are from the edge of the cells that are open. */
typedef struct hp_step_rule {
    int longest; /* the shortest is 1 */
    double near, far;
} hp_step_rule;

/* Memory for one search at a time, which several hp_cell_search may share. */
typedef struct hp_cell_storage {
    hp_cell_node *nodes;
    int count;
    hp_heap open;
    uint8_t search; /* the last that used it */
} hp_cell_storage;

/* For a grid of up to two more columns and rows than this. NULL when out of memory. */
hp_cell_storage *hp_cell_storage_create(const hp_grid *grid, hp_arena *arena);

typedef struct hp_cell_search {
    const hp_grid *grid;      /* only its size and its squared distances are read */
    int least;                /* a cell is open from this squared distance up */
    uint8_t *clearance_costs; /* extra cost by squared distance, in 1 / HP_CLEARANCE_COST_UNIT; none
                                 at first */
    hp_cell_storage *storage;
    hp_cell_node *nodes; /* these two and `search` are the storage's */
    hp_heap open;
    hp_cell start, goal;
    uint8_t search;
    bool informed; /* A*, not Dijkstra */
    int expansions;
} hp_cell_search;

bool hp_cell_search_init(hp_cell_search *search, const hp_grid *grid, hp_cell_storage *storage,
                         hp_arena *arena);

static inline bool hp_cell_is_open(const hp_cell_search *search, hp_cell cell) {
    return search->grid->squared[hp_grid_index(search->grid, cell)] >= search->least;
}

/* Starts A* or Dijkstra's search from an open cell. */
void hp_cell_search_begin(hp_cell_search *search, hp_cell start, hp_cell goal, bool informed);

/* Carries the search on until it knows the least cost to a cell, which need not be its goal. */
uint32_t hp_cell_search_settle(hp_cell_search *search, hp_cell cell, hp_work *work);

/* Carries an informed search on by Du's Algorithm 1, and gives the cost to its goal. Long steps can
 * pass by the mouth of a narrow passage, so HP_NO_COST does not prove that there is no way. */
uint32_t hp_search_variable_step(hp_cell_search *search, const hp_step_rule *rule, hp_work *work);

/* The corners of the path that one of those found, from the goal back. Returns how many there
 * are, and writes those that fit. */
int hp_cell_search_trace(const hp_cell_search *search, hp_cell *corners, int capacity);

/* ---- For the searches themselves ---- */

static inline uint32_t hp_octile(hp_cell a, hp_cell b) {
    int x = abs(a.x - b.x);
    int y = abs(a.y - b.y);
    return (uint32_t)(HP_STRAIGHT_COST * hp_maxi(x, y) +
                      (HP_DIAGONAL_COST - HP_STRAIGHT_COST) * hp_mini(x, y));
}

static inline uint64_t hp_cell_key(uint32_t estimate, hp_cell cell) {
    return (uint64_t)estimate << 32U | (uint32_t)cell.y << 16U | (uint32_t)cell.x;
}
static inline hp_cell hp_key_cell(uint64_t key) {
    return (hp_cell){(int)(key & 0xffffU), (int)(key >> 16U & 0xffffU)};
}

/* Leaves room to add any step and any estimate. */
static inline bool hp_cost_fits(uint32_t cost) { return cost < UINT32_MAX - (1U << 28U); }

static inline hp_cell_node *hp_cell_node_at(const hp_cell_search *search, hp_cell cell) {
    return &search->nodes[hp_grid_index(search->grid, cell)];
}

static inline bool hp_cell_is_settled(const hp_cell_search *search, const hp_cell_node *node) {
    return node->search == search->search && node->closed;
}

/* Closes the best open node and returns it, with its key; NULL when none is left. */
static inline hp_cell_node *hp_cell_search_next(hp_cell_search *search, uint64_t *key) {
    while (!hp_heap_is_empty(&search->open)) {
        *key = hp_heap_pop(&search->open);
        hp_cell_node *node = hp_cell_node_at(search, hp_key_cell(*key));
        if (node->closed || !hp_cost_fits(node->cost)) continue;
        node->closed = true;
        search->expansions++;
        return node;
    }
    return NULL;
}

#endif
