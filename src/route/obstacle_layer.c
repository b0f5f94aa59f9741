#include "route/obstacle_layer.h"

#include <string.h>

#include "world/live_layer.h"

enum {
    MOST_STAMPED_CELLS = 1 << 21, /* of distances in one update; the rest are left to a refresh */
    MOST_CLEARED = 512            /* cells in one update; the rest wait for the next */
};

typedef struct update {
    hp_costmap *costmap;
    int stamps_left;
    hp_window unstamped;
    int cleared[MOST_CLEARED];
    int cleared_count;
} update;

static const hp_window no_cells = {{INT32_MAX, INT32_MAX}, {0, 0}};

bool hp_obstacle_layer_attach(hp_costmap *costmap, double reach, hp_arena *arena) {
    enum { LEAST_REACH = 32 }; /* cells; with less, the grid search loses its long steps */
    hp_grid *grid = &costmap->grid;
    costmap->seen = HP_NEW(arena, hp_cell_extent, grid->columns * grid->rows);
    if (!costmap->seen) return false;
    grid->reach = hp_mini(
        grid->reach, (int)hp_clamp(reach / grid->resolution + 2, LEAST_REACH, HP_GRID_MAX_STAMP));
    hp_grid_copy_distances(grid, grid);
    return true;
}

/* ---- Marking ---- */

static int sixteenth(double coordinate, int cell) {
    return (int)hp_clamp(16 * (coordinate - cell), 0, 15);
}

/* The area is in cells from the grid's corner. */
static void mark(update *self, hp_bounds area) {
    hp_grid *grid = &self->costmap->grid;
    hp_window cells = hp_grid_window_of(grid, area);
    for (hp_cell cell = cells.low; cell.y <= cells.high.y; cell.y++) {
        for (cell.x = cells.low.x; cell.x <= cells.high.x; cell.x++) {
            int index = hp_grid_index(grid, cell);
            hp_cell_extent *seen = &self->costmap->seen[index];
            *seen = hp_extent_join(
                *seen, (hp_cell){sixteenth(area.low.x, cell.x), sixteenth(area.low.y, cell.y)},
                (hp_cell){sixteenth(area.high.x, cell.x), sixteenth(area.high.y, cell.y)});
            if (grid->vertical[index] == 0) continue;
            self->costmap->version++;
            if (self->stamps_left-- > 0) {
                hp_grid_stamp(grid, cell);
            } else {
                hp_grid_set(grid, cell, true);
                self->unstamped = hp_window_join(self->unstamped, (hp_window){cell, cell});
            }
        }
    }
}

/* A little inside the box, so that one that is just a cell does not mark its neighbours. */
static void mark_box(update *self, const hp_box *box) {
    hp_box local = hp_grid_local_box(&self->costmap->grid, box);
    local.half_length *= 0.999;
    local.half_width *= 0.999;
    mark(self, hp_bounds_of_box(&local));
}

static void mark_live(update *self, const hp_live_layer *live, bool with_points, bool with_window) {
    const hp_grid *grid = &self->costmap->grid;
    for (int i = 0; with_points && i < live->point_count; i++) {
        hp_point local = hp_grid_local(grid, live->points[i]);
        mark(self, (hp_bounds){local, local});
    }
    double half = live->window.resolution / 2;
    hp_cell cell;
    for (int cursor = 0; with_window && hp_live_next_outline_cell(live, &cursor, &cell);)
        mark_box(
            self,
            &(hp_box){{hp_grid_center(&live->window, cell), live->window.frame.axis}, half, half});
}

static update begin_update(hp_costmap *costmap) {
    int side = 2 * costmap->grid.reach + 1;
    return (update){.costmap = costmap,
                    .stamps_left = MOST_STAMPED_CELLS / (side * side),
                    .unstamped = no_cells};
}

static void end_update(const update *self) {
    hp_costmap *costmap = self->costmap;
    hp_costmap_mark_stale(costmap, (hp_stale_window){self->unstamped, true});
    for (int i = 0; i < self->cleared_count; i++) {
        int index = self->cleared[i];
        hp_cell cell = {index % costmap->grid.columns, index / costmap->grid.columns};
        if (!costmap->seen[index])
            hp_costmap_mark_stale(costmap, (hp_stale_window){{cell, cell}, false});
    }
}

/* Steps through the cells of a window in which something has been seen. Start from its low corner,
 * with x one less. */
static bool next_seen(const hp_costmap *costmap, hp_window window, hp_cell *cell) {
    for (cell->x++; cell->y <= window.high.y; *cell = (hp_cell){window.low.x, cell->y + 1}) {
        const hp_cell_extent *row = costmap->seen + cell->y * costmap->grid.columns;
        for (int x = cell->x; x <= window.high.x; x++) {
            if (!row[x]) continue;
            cell->x = x;
            return true;
        }
    }
    return false;
}

static hp_cell before_first(hp_window window) { return (hp_cell){window.low.x - 1, window.low.y}; }

void hp_obstacle_layer_copy(const hp_costmap *from, hp_costmap *to) {
    update self = begin_update(to);
    hp_window all = hp_grid_inside(&from->grid);
    for (hp_cell cell = before_first(all); next_seen(from, all, &cell);) {
        hp_box seen = hp_costmap_seen_box(from, cell);
        mark_box(&self, &seen);
    }
    end_update(&self);
}

/* ---- Clearing ---- */

static void clear_cell(update *self, hp_cell cell) {
    if (self->cleared_count == MOST_CLEARED) return;
    int index = hp_grid_index(&self->costmap->grid, cell);
    self->cleared[self->cleared_count++] = index;
    self->costmap->seen[index] = 0;
}

static void clear_footprint(update *self, const hp_box *body) {
    hp_window near = hp_grid_window(&self->costmap->grid, body);
    for (hp_cell cell = before_first(near); next_seen(self->costmap, near, &cell);) {
        hp_box seen = hp_costmap_seen_box(self->costmap, cell);
        if (hp_box_separation(body, &seen) <= 0) clear_cell(self, cell);
    }
}

static int bearing_of(hp_point local) {
    return (int)(hp_pseudo_angle(local) * HP_BEARINGS / 4) % HP_BEARINGS;
}

/* Whether there are beams near a place, and all of them have passed it. The nearest on either side
 * counts too, as a beam that grazes a wall passes its cells. */
static bool beams_pass(const hp_obstacle_layer *layer, const float *ranges, hp_point local,
                       double radius) {
    enum { WIDEST_GAP = HP_BEARINGS / 64, BEARINGS_A_RADIAN = HP_BEARINGS / 4 /* at most */ };
    double distance = hp_norm(local);
    if (distance > layer->range) return false;
    int middle = bearing_of(local) + HP_BEARINGS;
    int covered = (int)hp_min(radius / distance * BEARINGS_A_RADIAN, WIDEST_GAP);
    for (int side = -1; side <= 1; side += 2) {
        for (int i = 0;; i++) {
            int bearing = (middle + side * i) % HP_BEARINGS;
            if (ranges[bearing] < distance + radius || i > covered + WIDEST_GAP) return false;
            if (i > covered && layer->has_beam[bearing]) break;
        }
    }
    return true;
}

static void clear_along_beams(update *self, hp_obstacle_layer *layer, const hp_frame *sensor) {
    const hp_live_layer *live = self->costmap->map->live;
    const hp_grid *grid = &self->costmap->grid;
    float ranges[HP_BEARINGS];
    for (int i = 0; i < HP_BEARINGS; i++) ranges[i] = INFINITY;
    for (int i = 0; i < live->point_count; i++) {
        hp_point local = hp_to_frame(sensor, live->points[i]);
        int bearing = bearing_of(local);
        ranges[bearing] = hp_minf(ranges[bearing], (float)hp_norm(local));
        layer->has_beam[bearing] = true;
        layer->range = hp_max(layer->range, ranges[bearing]);
    }
    hp_window near = hp_grid_window(
        grid, &(hp_box){{sensor->origin, grid->frame.axis}, layer->range, layer->range});
    for (hp_cell cell = before_first(near); next_seen(self->costmap, near, &cell);)
        if (beams_pass(layer, ranges, hp_to_frame(sensor, hp_grid_center(grid, cell)),
                       1.5 * grid->resolution))
            clear_cell(self, cell);
}

static void clear_within_window(update *self, hp_window near) {
    const hp_live_layer *live = self->costmap->map->live;
    for (hp_cell cell = before_first(near); next_seen(self->costmap, near, &cell);)
        if (hp_live_is_free(live, hp_costmap_seen_box(self->costmap, cell).frame.origin))
            clear_cell(self, cell);
}

/* The map's own cells come back once the window has moved on. */
static void overrule_map(hp_obstacle_layer *layer, hp_costmap *costmap, const hp_box *area) {
    const hp_grid *source = &costmap->map->grid;
    hp_window near = area ? hp_grid_window(source, area) : no_cells;
    hp_window found = no_cells;
    int count = 0;
    for (hp_cell cell = near.low; cell.y <= near.high.y; cell.y++) {
        for (cell.x = near.low.x; cell.x <= near.high.x; cell.x++) {
            if (hp_grid_is_free(source, cell) ||
                !hp_live_is_free(costmap->map->live, hp_grid_center(source, cell)))
                continue;
            found = hp_window_join(found, (hp_window){cell, cell});
            count++;
        }
    }
    if (count == layer->overruled_count &&
        (count == 0 || memcmp(&found, &layer->overruled, sizeof found) == 0))
        return;
    hp_box changed = hp_grid_window_box(
        source, layer->overruled_count ? hp_window_join(found, layer->overruled) : found);
    hp_costmap_mark_stale(costmap,
                          (hp_stale_window){hp_grid_window(&costmap->grid, &changed), false});
    layer->overruled = found;
    layer->overruled_count = count;
}

void hp_obstacle_layer_update(hp_obstacle_layer *layer, hp_costmap *costmap, const hp_box *body,
                              hp_work *work) {
    const hp_live_layer *live = costmap->map->live;
    bool new_points = layer->points_revision != live->points_revision;
    bool new_window = layer->window_revision != live->window_revision;
    bool has_window = live->window.columns > 0;
    layer->points_revision = live->points_revision;
    layer->window_revision = live->window_revision;
    update self = begin_update(costmap);
    hp_box area =
        has_window ? hp_grid_window_box(&live->window, hp_grid_inside(&live->window)) : *body;
    clear_footprint(&self, body);
    if (new_points) clear_along_beams(&self, layer, &body->frame);
    if (new_window && has_window) clear_within_window(&self, hp_grid_window(&costmap->grid, &area));
    if (new_window && costmap->map->grid.columns > 0)
        overrule_map(layer, costmap, has_window ? &area : NULL);
    /* What one sensor sees stays, though the other looks through it. */
    if (new_points || new_window)
        mark_live(&self, live, true, new_window || self.cleared_count > 0);
    end_update(&self);
    int64_t read =
        (new_points ? live->point_count * HP_WORK_SENSED_POINT : 0) +
        (new_window ? (int64_t)live->window.columns * live->window.rows * HP_WORK_SENSED_CELL : 0);
    hp_work_spend(work, read < work->left / 2 ? read : work->left / 2);
}

void hp_obstacle_layer_clear(hp_obstacle_layer *layer, hp_costmap *costmap) {
    const hp_grid *grid = &costmap->grid;
    memset(costmap->seen, 0, sizeof(hp_cell_extent) * (size_t)(grid->columns * grid->rows));
    hp_costmap_mark_stale(costmap, (hp_stale_window){hp_grid_inside(grid), true});
    layer->points_revision = layer->window_revision = 0;
}
