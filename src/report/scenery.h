/* What stands still in a run, as outlines: one account for the replay and the still picture. */
#ifndef HP_REPORT_SCENERY_H
#define HP_REPORT_SCENERY_H

#include <stdio.h>

#include "sim/run.h"

/* `style` is lane, walkway, goal or solid for an area; divider, center, edge, stop or path for a
 * line; via for one point. They come from the bottom up. */
typedef void (*hp_outline_sink)(void *user, const char *style, const hp_point *points, int count);

/* The road, the mission and the fixed shapes that the run starts with. False when out of memory. */
bool hp_trace_scenery(const hp_run *run, hp_outline_sink sink, void *user);

/* The last two alone. The mission's lanelets are those of `map`. */
bool hp_trace_mission(const hp_run *run, const hp_map *map, const hp_mission *mission,
                      hp_outline_sink sink, void *user);
void hp_trace_fixed_shapes(const hp_run *run, hp_outline_sink sink, void *user);

/* Whether a road user is among those outlines, so that its box need not be drawn. */
bool hp_is_scenery(const hp_run *run, int64_t id);

/* A grid as a data URL of a PNG, clear where it is free, with the origin's row first. False when
 * out of memory. */
bool hp_write_grid_image(FILE *file, const hp_grid_def *grid);

#endif
