#include "route/cell_search.h"

#include <string.h>

enum { NO_STEP = 128 };

static const hp_cell neighbors[8] = {{1, 0}, {0, 1},  {-1, 0},  {0, -1},
                                     {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};

hp_cell_storage *hp_cell_storage_create(const hp_grid *grid, hp_arena *arena) {
    int cells = (grid->columns + 2) * (grid->rows + 2);
    /* The open list is only the rim of what has been searched. */
    hp_cell_storage storage = {.nodes = HP_NEW(arena, hp_cell_node, cells),
                               .count = cells,
                               .open = hp_heap_make(cells / 16 + hp_mini(2 * cells, 65536), arena)};
    return HP_COPY(arena, hp_cell_storage, &storage, 1);
}

bool hp_cell_search_init(hp_cell_search *search, const hp_grid *grid, hp_cell_storage *storage,
                         hp_arena *arena) {
    if (!storage) return false;
    *search = (hp_cell_search){.grid = grid,
                               .least = 1,
                               .clearance_costs = HP_NEW(arena, uint8_t, UINT16_MAX + 1),
                               .storage = storage,
                               .nodes = storage->nodes,
                               .open = storage->open};
    return !arena->failed;
}

void hp_cell_search_begin(hp_cell_search *search, hp_cell start, hp_cell goal, bool informed) {
    hp_cell_storage *storage = search->storage;
    if (++storage->search == 0) {
        memset(storage->nodes, 0, sizeof(hp_cell_node) * (size_t)storage->count);
        storage->search = 1;
    }
    search->search = storage->search;
    search->start = start;
    search->goal = goal;
    search->informed = informed;
    search->expansions = 0;
    *hp_cell_node_at(search, start) =
        (hp_cell_node){.step = {NO_STEP, NO_STEP}, .search = search->search};
    hp_heap_clear(&search->open);
    hp_heap_push(&search->open, hp_cell_key(informed ? hp_octile(start, goal) : 0, start), false);
}

/* A bit for each of `neighbors` that one step can reach. */
static inline unsigned open_moves(const hp_cell_search *search, const uint16_t *at) {
    int up = search->grid->columns;
    int least = search->least;
    unsigned sides = (at[1] >= least) | (at[up] >= least) << 1U | (at[-1] >= least) << 2U |
                     (at[-up] >= least) << 3U;
    unsigned corners = (at[up + 1] >= least) | (at[up - 1] >= least) << 1U |
                       (at[-up - 1] >= least) << 2U | (at[1 - up] >= least) << 3U;
    return sides | (corners & sides & (sides >> 1U | sides << 3U)) << 4U;
}

static inline uint32_t with_clearance_cost(const hp_cell_search *search, uint32_t cost,
                                           int squared) {
    return cost + cost * search->clearance_costs[squared] / HP_CLEARANCE_COST_UNIT;
}

static inline bool improve(const hp_cell_search *search, hp_cell_node *node, uint32_t cost,
                           hp_cell step) {
    if (node->search == search->search && (node->cost <= cost || node->closed)) return false;
    *node = (hp_cell_node){.cost = cost,
                           .step = {(uint8_t)(step.x + NO_STEP), (uint8_t)(step.y + NO_STEP)},
                           .search = search->search};
    return true;
}

uint32_t hp_cell_search_settle(hp_cell_search *search, hp_cell cell, hp_work *work) {
    const hp_cell_node *wanted = hp_cell_node_at(search, cell);
    int columns = search->grid->columns;
    while (!hp_cell_is_settled(search, wanted)) {
        if (hp_work_is_spent(work)) return HP_COST_PENDING;
        hp_work_spend(work, HP_WORK_CELL_EXPANSION);
        uint64_t key = 0;
        hp_cell_node *node = hp_cell_search_next(search, &key);
        if (!node) return HP_NO_COST;
        hp_cell at = hp_key_cell(key);
        const uint16_t *squared = search->grid->squared + (node - search->nodes);
        for (unsigned moves = open_moves(search, squared); moves; moves &= moves - 1) {
            int move = __builtin_ctz(moves);
            hp_cell step = neighbors[move];
            int offset = step.y * columns + step.x;
            uint32_t cost = node->cost + with_clearance_cost(
                                             search, move < 4 ? HP_STRAIGHT_COST : HP_DIAGONAL_COST,
                                             squared[offset]);
            if (!improve(search, node + offset, cost, step)) continue;
            hp_cell next = {at.x + step.x, at.y + step.y};
            if (search->informed) cost += hp_octile(next, search->goal);
            hp_heap_push(&search->open, hp_cell_key(cost, next), cost == key >> 32U);
        }
    }
    return wanted->cost;
}

/* ---- The variable step ---- */

static inline float cells_between(hp_cell a, hp_cell b) {
    return sqrtf((float)((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)));
}

/* Du (12), with the straight-line distance. */
static inline void offer(hp_cell_search *search, hp_cell from, uint32_t cost, hp_cell to,
                         float length) {
    int index = hp_grid_index(search->grid, to);
    cost += with_clearance_cost(search, (uint32_t)(length * HP_STRAIGHT_COST),
                                search->grid->squared[index]);
    if (!improve(search, &search->nodes[index], cost, (hp_cell){to.x - from.x, to.y - from.y}))
        return;
    cost += (uint32_t)(cells_between(to, search->goal) * HP_STRAIGHT_COST);
    hp_heap_push(&search->open, hp_cell_key(cost, to), false);
}

/* Long steps land on multiples of their length. Otherwise they would reach every cell in time, by
 * different ways, and save nothing. */
static void expand(hp_cell_search *search, hp_cell at, uint32_t cost, const hp_step_rule *rule) {
    const uint16_t *squared = search->grid->squared + hp_grid_index(search->grid, at);
    /* Every cell this near is open, so a shorter step cannot jump a wall. */
    float room = hp_minf(sqrtf(*squared), (float)search->grid->reach) - sqrtf(search->least);
    double fraction = hp_clamp((room - rule->near) / (rule->far - rule->near), 0, 1);
    int step = hp_mini(1 + (int)(fraction * (rule->longest - 1) + 0.5), (int)(room / 2.2F));
    if (step <= 1) {
        for (unsigned moves = open_moves(search, squared); moves; moves &= moves - 1) {
            int move = __builtin_ctz(moves);
            offer(search, at, cost, (hp_cell){at.x + neighbors[move].x, at.y + neighbors[move].y},
                  move < 4 ? 1 : 1.4142136F);
        }
        return;
    }
    float to_goal = cells_between(at, search->goal);
    if (to_goal <= hp_minf(room, NO_STEP - 1)) offer(search, at, cost, search->goal, to_goal);
    hp_cell anchor = {(at.x + step / 2) / step * step, (at.y + step / 2) / step * step};
    for (int i = 0; i < HP_COUNT(neighbors); i++) {
        hp_cell to = {anchor.x + step * neighbors[i].x, anchor.y + step * neighbors[i].y};
        offer(search, at, cost, to, cells_between(at, to));
    }
}

uint32_t hp_search_variable_step(hp_cell_search *search, const hp_step_rule *rule, hp_work *work) {
    while (!hp_work_is_spent(work)) {
        uint64_t key = 0;
        const hp_cell_node *node = hp_cell_search_next(search, &key);
        if (!node) return HP_NO_COST;
        hp_cell at = hp_key_cell(key);
        if (at.x == search->goal.x && at.y == search->goal.y) return node->cost;
        expand(search, at, node->cost, rule);
        hp_work_spend(work, HP_WORK_LONG_EXPANSION);
    }
    return HP_COST_PENDING;
}

int hp_cell_search_trace(const hp_cell_search *search, hp_cell *corners, int capacity) {
    int count = 0;
    hp_cell last = {0, 0};
    for (hp_cell at = search->goal;; at = (hp_cell){at.x - last.x, at.y - last.y}) {
        const hp_cell_node *node = hp_cell_node_at(search, at);
        hp_cell step = {node->step.x - NO_STEP, node->step.y - NO_STEP};
        if (count == 0 || step.x != last.x || step.y != last.y) {
            if (count < capacity) corners[count] = at;
            count++;
        }
        if (step.x == 0 && step.y == 0) return count;
        last = step;
    }
}
