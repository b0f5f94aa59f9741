/* What a route off the road must avoid: a map, and the obstacles found standing on it, drawn on one
 * grid for the searches. */
#ifndef HP_ROUTE_COSTMAP_H
#define HP_ROUTE_COSTMAP_H

#include "world/map.h"

enum { HP_COSTMAP_BOXES = 128 };

typedef struct hp_costmap {
    const hp_map *map;
    hp_grid grid; /* blocked wherever anything touches a cell */
    int split;    /* its cells along the side of one of the map's; 0 if it is laid out freely */
    hp_box boxes[HP_COSTMAP_BOXES];
    int box_count;
    int version; /* rises with every change */
} hp_costmap;

/* On the map's own grid, with its cells split down towards `resolution`. `reach` is the greatest
 * distance of interest, m. */
bool hp_costmap_on_grid(hp_costmap *costmap, const hp_map *map, double resolution, double reach,
                        hp_arena *arena);

/* Over any area, with cells of `resolution`, or larger if there would be too many. */
bool hp_costmap_on_area(hp_costmap *costmap, const hp_map *map, hp_bounds area, double resolution,
                        double reach, hp_arena *arena);

/* Moves a costmap that was laid over an area. */
void hp_costmap_center_on(hp_costmap *costmap, hp_point center);

/* Both update the distances only around the box. When it is full, the oldest box makes way. */
void hp_costmap_add(hp_costmap *costmap, const hp_box *box);
void hp_costmap_remove(hp_costmap *costmap, int index);

/* Exact. */
bool hp_costmap_blocks(const hp_costmap *costmap, const hp_box *box);

#endif
