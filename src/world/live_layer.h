/* What the vehicle's sensors see now, laid over a map: lidar points, and a rolling grid. */
#ifndef HP_WORLD_LIVE_LAYER_H
#define HP_WORLD_LIVE_LAYER_H

#include "world/grid.h"

/* Points are sorted into this many buckets a side. Positions wrap round, so any extent fits. */
enum { HP_POINT_BUCKETS = 64 };

/* Start from `{.bucket_size = size}`, with a size near the vehicle's width. */
typedef struct hp_live_layer {
    double bucket_size; /* m */
    hp_point *given;    /* the last update, until hp_live_commit */
    hp_point *points;   /* bucket by bucket */
    int given_count, point_count, point_capacity;
    int bucket_starts[HP_POINT_BUCKETS * HP_POINT_BUCKETS + 1];
    hp_grid window; /* its occupied cells, with no distances but those in each column */
    uint8_t *cells; /* HP_CELL_ values, laid out as the window's */
    int cell_capacity;
    bool points_are_new, window_is_new;   /* since hp_live_commit */
    int points_revision, window_revision; /* rise as each is committed */
} hp_live_layer;

hp_status hp_live_check_points(const hp_point *points, int count, hp_error *error);

/* Both take what has passed that check or hp_grid_check. They copy, and take memory from the arena
 * only if they have too little. If they fail, nothing has changed. Points that are not finite are
 * left out. A definition with no cells removes the window.
 */
hp_status hp_live_set_points(hp_live_layer *layer, const hp_point *points, int count,
                             hp_arena *arena, hp_error *error);
hp_status hp_live_set_window(hp_live_layer *layer, const hp_grid_def *def, hp_arena *arena,
                             hp_error *error);

/* Before hp_live_commit, takes what lies in a box out of the new points and the new window: returns
 * from the vehicle itself, or from something that is tracked as a moving obstacle. */
void hp_live_erase(hp_live_layer *layer, const hp_box *box);

/* Call it after an update, before any of the functions below. */
void hp_live_commit(hp_live_layer *layer);

/* Exact: whether the box holds a point, or touches an occupied cell of the window. */
bool hp_live_blocks(const hp_live_layer *layer, const hp_box *box);

/* How far a ray gets, up to `limit`. For this, a point is a small disc. */
double hp_live_free_distance(const hp_live_layer *layer, hp_point from, hp_point direction,
                             double limit);

/* Whether the window knows a place to be free. */
static inline bool hp_live_is_free(const hp_live_layer *layer, hp_point point) {
    const hp_grid *window = &layer->window;
    return window->columns > 0 &&
           layer->cells[hp_grid_index(window, hp_grid_cell(window, point))] == HP_CELL_FREE;
}

/* Whether the window knows every blocked cell of `grid` that the box touches to be free. */
bool hp_live_clears(const hp_live_layer *layer, const hp_grid *grid, const hp_box *box);

/* Steps through the window's occupied cells that border on others. Start `cursor` at 0. */
bool hp_live_next_outline_cell(const hp_live_layer *layer, int *cursor, hp_cell *cell);

#endif
