/* Blocked cells, and the exact Euclidean distance from every cell to the nearest of them. */
#ifndef HP_WORLD_GRID_H
#define HP_WORLD_GRID_H

#include "hairpin/map.h"
#include "math/arena.h"
#include "math/segment_index.h"

enum {
    HP_GRID_MAX_SIDE = 32000,
    HP_GRID_MAX_CELLS = 1 << 26,
    HP_GRID_MAX_REACH = 255,
    HP_GRID_MAX_STAMP = 127
};

typedef struct hp_cell {
    int x, y;
} hp_cell;

/* Both corners belong to it. */
typedef struct hp_window {
    hp_cell low, high;
} hp_window;

static inline bool hp_window_is_empty(hp_window window) {
    return window.low.x > window.high.x || window.low.y > window.high.y;
}

static inline hp_window hp_window_join(hp_window a, hp_window b) {
    return (hp_window){{hp_mini(a.low.x, b.low.x), hp_mini(a.low.y, b.low.y)},
                       {hp_maxi(a.high.x, b.high.x), hp_maxi(a.high.y, b.high.y)}};
}

/* The outermost ring of cells lies outside the map, and is always blocked. */
typedef struct hp_grid {
    hp_frame frame; /* at the outer corner of cell (0, 0) */
    double resolution;
    int columns, rows; /* 0 for no grid */
    int reach;         /* cells; a distance beyond it is only known to be at least that */
    uint8_t *vertical; /* cells to the nearest blocked one in the column; 0 in a blocked cell */
    uint16_t *squared; /* between this cell's centre and the nearest blocked one's, in cells² */
    int *envelope;     /* room for one row's transform */
} hp_grid;

/* Sizes are without the ring, and `corner` is inside it. Every cell starts free, and the distances
 * hold after the first hp_grid_refresh. */
bool hp_grid_init(hp_grid *grid, hp_frame corner, double resolution, int columns, int rows,
                  hp_arena *arena);
void hp_grid_clear(hp_grid *grid);

/* The same grid, with no memory. */
hp_grid hp_grid_layout(hp_frame corner, double resolution, int columns, int rows);

/* Says what is wrong with its size or place. */
hp_status hp_grid_check(const hp_grid_def *def, hp_error *error);

hp_status hp_grid_from_def(hp_grid *grid, const hp_grid_def *def, hp_arena *arena, hp_error *error);

/* Brings the distances up to date after changes within a window. It works only within `reach` of
 * the window. */
void hp_grid_refresh(hp_grid *grid, hp_window changed);

/* Its two phases: first the changed columns, then each row, both over all that is within reach. */
void hp_grid_refresh_columns(hp_grid *grid, hp_window window);
void hp_grid_refresh_row(hp_grid *grid, int y, int left, int right);

/* Blocks one cell and lowers the distances around it. The reach is at most HP_GRID_MAX_STAMP. */
void hp_grid_stamp(hp_grid *grid, hp_cell cell);

/* Between grids of one size, or in place, up to the reach of the first. */
void hp_grid_copy_distances(hp_grid *to, const hp_grid *from);

/* Blocks every cell within `limits` that the box touches, and returns a window around them. */
hp_window hp_grid_fill(hp_grid *grid, const hp_box *box, hp_window limits);

/* The cells inside the ring that the box's bounds touch; `low` is past `high` if there are none. */
hp_window hp_grid_window(const hp_grid *grid, const hp_box *box);

/* The same, for bounds in cells from the grid's corner. */
hp_window hp_grid_window_of(const hp_grid *grid, hp_bounds local);

/* Wider by some cells on each side, but inside the ring. */
hp_window hp_grid_grow(const hp_grid *grid, hp_window window, int cells);

/* The area that a window covers. */
hp_box hp_grid_window_box(const hp_grid *grid, hp_window window);

static inline hp_window hp_grid_inside(const hp_grid *grid) {
    return (hp_window){{1, 1}, {grid->columns - 2, grid->rows - 2}};
}

static inline int hp_grid_index(const hp_grid *grid, hp_cell cell) {
    return cell.y * grid->columns + cell.x;
}

static inline void hp_grid_set(hp_grid *grid, hp_cell cell, bool blocked) {
    grid->vertical[hp_grid_index(grid, cell)] = !blocked;
}

/* In cells from the grid's corner. */
static inline hp_point hp_grid_local(const hp_grid *grid, hp_point point) {
    return hp_times(hp_to_frame(&grid->frame, point), 1 / grid->resolution);
}

hp_box hp_grid_local_box(const hp_grid *grid, const hp_box *box);

/* A cell of the ring for any point outside. */
static inline hp_cell hp_grid_cell(const hp_grid *grid, hp_point point) {
    hp_point local = hp_grid_local(grid, point);
    return (hp_cell){(int)hp_clamp(local.x, 0, grid->columns - 1),
                     (int)hp_clamp(local.y, 0, grid->rows - 1)};
}

static inline hp_point hp_grid_center(const hp_grid *grid, hp_cell cell) {
    return hp_from_frame(&grid->frame,
                         hp_times((hp_point){cell.x + 0.5, cell.y + 0.5}, grid->resolution));
}

static inline bool hp_grid_is_free(const hp_grid *grid, hp_cell cell) {
    return grid->squared[hp_grid_index(grid, cell)] > 0;
}

/* Never more than the distance from the point to a blocked cell, m. */
static inline double hp_grid_sure_clearance(const hp_grid *grid, hp_point point) {
    double cells = sqrtf(grid->squared[hp_grid_index(grid, hp_grid_cell(grid, point))]);
    return (hp_min(cells, grid->reach) - 1.4143) * grid->resolution;
}

/* That distance, interpolated, so continuous, and good to about a third of a cell. */
double hp_grid_clearance(const hp_grid *grid, hp_point point);

/* Exact: whether the box touches a blocked cell, or anything outside the map. */
bool hp_grid_blocks(const hp_grid *grid, const hp_box *box);

/* Whether the whole box is inside the ring. */
bool hp_grid_holds(const hp_grid *grid, const hp_box *box);

/* Whether the box touches a blocked cell inside the ring for which `counts`, if there is one, is
 * true. It reads only the distances in each column. */
typedef bool hp_cell_test(const void *user, const hp_grid *grid, hp_cell cell);
bool hp_grid_any(const hp_grid *grid, const hp_box *box, hp_cell_test *counts, const void *user);

/* How far a ray gets, up to `limit`, to within a tenth of a cell. */
double hp_grid_free_distance(const hp_grid *grid, hp_point from, hp_point direction, double limit);

#endif
