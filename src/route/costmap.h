/* What a route off the road must avoid, drawn on one grid for the searches: a map, the obstacles
 * found standing on it, and what the sensors have seen. */
#ifndef HP_ROUTE_COSTMAP_H
#define HP_ROUTE_COSTMAP_H

#include "math/work.h"
#include "world/map.h"

enum { HP_COSTMAP_BOXES = 128, HP_STALE_WINDOWS = 16 };

/* Where within a cell something has been seen, in sixteenths of it. 0 is nowhere. */
typedef uint16_t hp_cell_extent;

/* Cells that have to be drawn again. */
typedef struct hp_stale_window {
    hp_window cells;
    bool hides_obstacle; /* until then, the distances there may be too large */
} hp_stale_window;

typedef struct hp_costmap {
    const hp_map *map;
    hp_grid grid; /* blocked wherever anything touches a cell */
    int split;    /* its cells along the side of one of the map's; 0 if it is laid out freely */
    hp_box boxes[HP_COSTMAP_BOXES];
    int box_count;
    hp_cell_extent *seen; /* one for each cell, or NULL; see route/obstacle_layer.h */
    int version;          /* rises with every change */
    hp_stale_window stale[HP_STALE_WINDOWS];
    int stale_count;
    struct {
        hp_stale_window window;
        enum { HP_REDRAW_IDLE, HP_REDRAW_CELLS, HP_REDRAW_COLUMNS, HP_REDRAW_ROWS } stage;
        int next; /* row or column */
    } redraw;
} hp_costmap;

/* The cells that a costmap should have. */
typedef struct hp_costmap_cells {
    double resolution; /* m; they are larger if there would be too many */
    double most;
    double reach; /* the greatest distance of interest, m */
} hp_costmap_cells;

/* On the map's own grid, whose cells it splits if they are coarse. */
bool hp_costmap_on_grid(hp_costmap *costmap, const hp_map *map, hp_costmap_cells cells,
                        hp_arena *arena);

bool hp_costmap_on_area(hp_costmap *costmap, const hp_map *map, hp_bounds area,
                        hp_costmap_cells cells, hp_arena *arena);

/* These three hold at once for hp_costmap_blocks, and for the distances after hp_costmap_refresh.
 * The first moves a costmap that was laid over an area. */
void hp_costmap_center_on(hp_costmap *costmap, hp_point center);
void hp_costmap_add(hp_costmap *costmap, const hp_box *box); /* if it is full, the oldest goes */
void hp_costmap_remove(hp_costmap *costmap, int index);

/* For a costmap whose map has been replaced in place: whether its cells are still those of the
 * map's grid, and whether they cover all but a narrow border of that grid. */
bool hp_costmap_is_on_grid(const hp_costmap *costmap);
bool hp_costmap_nearly_covers_grid(const hp_costmap *costmap);

/* Draws that map on the cells that it has. A search that is under way may go on. */
void hp_costmap_redraw(hp_costmap *costmap);

void hp_costmap_mark_stale(hp_costmap *costmap, hp_stale_window window);

/* Draws the stale cells, and the distances around them. True once none is left. */
bool hp_costmap_refresh(hp_costmap *costmap, hp_work *work);

/* Whether a search may rely on the distances. */
bool hp_costmap_is_settled(const hp_costmap *costmap);

/* The part of a cell in which something has been seen. `seen` there is not 0. */
hp_box hp_costmap_seen_box(const hp_costmap *costmap, hp_cell cell);

/* Exact: whether the box touches what the sensors have seen. */
bool hp_costmap_seen_blocks(const hp_costmap *costmap, const hp_box *box);

/* Exact: whether it touches anything. */
bool hp_costmap_blocks(const hp_costmap *costmap, const hp_box *box);

/* Exact: from the box to the nearest of the costmap's boxes, or `most` if that is less. */
double hp_costmap_box_gap(const hp_costmap *costmap, const hp_box *box, double most);

/* What hp_costmap_blocks counts for at worst, for a box of this length. */
int hp_costmap_check_work(const hp_costmap *costmap, double length);

/* From the corners of a part of a cell, each from 0 to 15. The low one is stored as its complement,
 * so that the union of two parts has the greater of each field. */
static inline hp_cell_extent hp_extent_join(hp_cell_extent extent, hp_cell low, hp_cell high) {
    const int fields[4] = {15 - low.x, 15 - low.y, high.x, high.y};
    unsigned joined = 0;
    for (unsigned i = 0; i < 4; i++)
        joined |= (unsigned)hp_maxi(fields[i], (int)(extent >> 4 * i & 15U)) << 4 * i;
    return (hp_cell_extent)joined;
}

#endif
