/* Jump point search, scanning 56 cells at a time and keeping no node for a diagonal's turning
 * points (Harabor and Grastien, 2014). It gives the same lengths as A*, and ignores
 * clearance_costs. */
#ifndef HP_ROUTE_JUMP_SEARCH_H
#define HP_ROUTE_JUMP_SEARCH_H

#include "route/cell_search.h"

/* The open cells as bits, four times over: each copy is turned so that its direction of travel
 * runs up through the bits. */
typedef struct hp_jump_map {
    uint8_t *bits;
    struct hp_jump_view {
        int64_t origin, per_x, per_y; /* a cell's bit is origin + x * per_x + y * per_y */
        int64_t line_bytes;
    } views[4];
} hp_jump_map;

/* Of the cells that are open to `search` now. */
bool hp_jump_map_build(hp_jump_map *map, const hp_cell_search *search, hp_arena *arena);

bool hp_search_jumps(hp_cell_search *search, const hp_jump_map *map, hp_cell start, hp_cell goal);

/* As hp_cell_search_trace. */
int hp_jump_trace(const hp_cell_search *search, hp_cell *corners, int capacity);

#endif
