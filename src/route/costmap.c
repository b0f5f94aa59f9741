#include "route/costmap.h"

#include <string.h>

/* Cells are made no finer than the map's if there would be more than this. */
static const double most_cells = 4.5e6;

static hp_box box_of_segment(hp_segment segment) {
    hp_point span = hp_sub(segment.to, segment.from);
    return (hp_box){
        {hp_between(segment.from, segment.to, 0.5), hp_unit(span)}, hp_norm(span) / 2, 0};
}

static bool map_cell_blocks(const hp_costmap *costmap, hp_cell cell) {
    const hp_grid *source = &costmap->map->grid;
    if (source->columns == 0) return false;
    if (costmap->split == 0) {
        double half = costmap->grid.resolution / 2;
        hp_frame center = {hp_grid_center(&costmap->grid, cell), costmap->grid.frame.axis};
        return hp_grid_blocks(source, &(hp_box){center, half, half});
    }
    return !hp_grid_is_free(
        source, (hp_cell){(cell.x - 1) / costmap->split + 1, (cell.y - 1) / costmap->split + 1});
}

static void draw(hp_costmap *costmap, hp_window window) {
    hp_grid *grid = &costmap->grid;
    for (hp_cell cell = window.low; cell.y <= window.high.y; cell.y++)
        for (cell.x = window.low.x; cell.x <= window.high.x; cell.x++)
            hp_grid_set(grid, cell, map_cell_blocks(costmap, cell));
    const hp_segment_index *edges = &costmap->map->edges;
    for (int i = 0; i < edges->count; i++) {
        hp_box edge = box_of_segment(edges->segments[i]);
        hp_grid_fill(grid, &edge);
    }
    for (int i = 0; i < costmap->box_count; i++) hp_grid_fill(grid, &costmap->boxes[i]);
    hp_grid_refresh(grid, window);
    costmap->version++;
}

static void set_reach(hp_grid *grid, double reach) {
    grid->reach = (int)hp_clamp(ceil(reach / grid->resolution) + 2, 4, HP_GRID_MAX_REACH);
}

static void copy_distances(hp_grid *to, const hp_grid *from) {
    int reach = to->reach;
    for (int i = 0; i < to->columns * to->rows; i++) {
        to->vertical[i] = (uint8_t)hp_mini(from->vertical[i], reach);
        to->squared[i] = (uint16_t)hp_mini(from->squared[i], reach * reach);
    }
}

bool hp_costmap_on_grid(hp_costmap *costmap, const hp_map *map, double resolution, double reach,
                        hp_arena *arena) {
    const hp_grid *source = &map->grid;
    int columns = source->columns - 2;
    int rows = source->rows - 2;
    double finest = hp_min(sqrt(most_cells / columns / rows),
                           (double)HP_GRID_MAX_SIDE / hp_maxi(columns, rows));
    int split = (int)hp_max(hp_min(source->resolution / resolution + 0.7, finest), 1);
    *costmap = (hp_costmap){.map = map, .split = split, .version = 1};
    hp_frame corner = {
        hp_from_frame(&source->frame, (hp_point){source->resolution, source->resolution}),
        source->frame.axis};
    if (!hp_grid_init(&costmap->grid, corner, source->resolution / split, columns * split,
                      rows * split, arena))
        return false;
    set_reach(&costmap->grid, reach);
    if (split == 1 && map->edges.count == 0)
        copy_distances(&costmap->grid, source);
    else
        draw(costmap, hp_grid_inside(&costmap->grid));
    return true;
}

bool hp_costmap_on_area(hp_costmap *costmap, const hp_map *map, hp_bounds area, double resolution,
                        double reach, hp_arena *arena) {
    hp_point size = hp_sub(area.high, area.low);
    resolution = hp_max(hp_max(resolution, sqrt(size.x * size.y / most_cells)),
                        hp_max(size.x, size.y) / (HP_GRID_MAX_SIDE - 1));
    *costmap = (hp_costmap){.map = map};
    if (!hp_grid_init(&costmap->grid, (hp_frame){area.low, {1, 0}}, resolution,
                      (int)(size.x / resolution) + 1, (int)(size.y / resolution) + 1, arena))
        return false;
    set_reach(&costmap->grid, reach);
    draw(costmap, hp_grid_inside(&costmap->grid));
    return true;
}

void hp_costmap_center_on(hp_costmap *costmap, hp_point center) {
    hp_grid *grid = &costmap->grid;
    grid->frame.origin =
        hp_moved(center, (hp_point){grid->columns, grid->rows}, -grid->resolution / 2);
    draw(costmap, hp_grid_inside(grid));
}

void hp_costmap_add(hp_costmap *costmap, const hp_box *box) {
    if (costmap->box_count == HP_COSTMAP_BOXES) hp_costmap_remove(costmap, 0);
    costmap->boxes[costmap->box_count++] = *box;
    hp_grid_refresh(&costmap->grid, hp_grid_fill(&costmap->grid, box));
    costmap->version++;
}

void hp_costmap_remove(hp_costmap *costmap, int index) {
    hp_window window = hp_grid_window(&costmap->grid, &costmap->boxes[index]);
    memmove(&costmap->boxes[index], &costmap->boxes[index + 1],
            (size_t)(--costmap->box_count - index) * sizeof(hp_box));
    draw(costmap, window);
}

bool hp_costmap_blocks(const hp_costmap *costmap, const hp_box *box) {
    if (hp_grid_sure_clearance(&costmap->grid, box->frame.origin) >
        hp_norm((hp_point){box->half_length, box->half_width}))
        return false;
    for (int i = 0; i < costmap->box_count; i++)
        if (hp_box_separation(box, &costmap->boxes[i]) <= 0) return true;
    return hp_map_blocks(costmap->map, box);
}
