#include "world/live_layer.h"

#include <string.h>

#include "math/error.h"
#include "math/segment_index.h"

enum { FEWEST_POINTS = 2048, MOST_POINTS = 1 << 24, BUCKETS = HP_POINT_BUCKETS * HP_POINT_BUCKETS };

/* As far from the origin as a state may be, m. */
static const double furthest = 2e9;

/* ---- Updates ---- */

/* The parent's owner carries on after a refusal. */
static hp_status refuse_memory(hp_arena *arena, hp_error *error) {
    arena->failed = false;
    return HP_OUT_OF_MEMORY(error);
}

hp_status hp_live_check_points(const hp_point *points, int count, hp_error *error) {
    if (count >= 0 && count <= MOST_POINTS && (count == 0 || points)) return HP_OK;
    return HP_FAIL(error, HP_ERROR_ARGUMENT, "there may be 0 to %d points, with their array",
                   MOST_POINTS);
}

hp_status hp_live_set_points(hp_live_layer *layer, const hp_point *points, int count,
                             hp_arena *arena, hp_error *error) {
    if (count > layer->point_capacity || !layer->given) {
        int capacity = hp_maxi(2 * count, FEWEST_POINTS);
        hp_point *room = HP_NEW(arena, hp_point, 2 * capacity);
        if (!room) return refuse_memory(arena, error);
        layer->given = room; /* the points in use stay where they are until the commit */
        layer->point_capacity = capacity;
    }
    layer->given_count = 0;
    for (int i = 0; i < count; i++)
        if (fabs(points[i].x) <= furthest && fabs(points[i].y) <= furthest)
            layer->given[layer->given_count++] = points[i];
    layer->points_are_new = true;
    return HP_OK;
}

static void copy_cells(hp_live_layer *layer, const hp_grid_def *def) {
    hp_grid *window = &layer->window;
    size_t size = (size_t)window->columns * (size_t)window->rows;
    memset(layer->cells, HP_CELL_UNKNOWN, size);
    for (int y = 0; y < def->rows; y++)
        memcpy(layer->cells + hp_grid_index(window, (hp_cell){1, y + 1}),
               def->cells + (ptrdiff_t)y * def->columns, (size_t)def->columns);
    /* As in a map, any other value is occupied. */
    for (size_t i = 0; i < size; i++)
        if (layer->cells[i] > HP_CELL_UNKNOWN) layer->cells[i] = HP_CELL_OCCUPIED;
}

hp_status hp_live_set_window(hp_live_layer *layer, const hp_grid_def *def, hp_arena *arena,
                             hp_error *error) {
    if (!def || !def->cells) {
        layer->window.columns = layer->window.rows = 0;
        layer->window_is_new = true;
        return HP_OK;
    }
    int size = (def->columns + 2) * (def->rows + 2);
    if (size > layer->cell_capacity) {
        int capacity = size + size / 4;
        uint8_t *room = HP_NEW(arena, uint8_t, 2 * capacity);
        if (!room) return refuse_memory(arena, error);
        layer->cells = room;
        layer->cell_capacity = capacity;
    }
    layer->window = hp_grid_layout(hp_frame_at(def->origin.x, def->origin.y, def->yaw),
                                   def->resolution, def->columns, def->rows);
    layer->window.vertical = layer->cells + layer->cell_capacity;
    copy_cells(layer, def);
    layer->window_is_new = true;
    return HP_OK;
}

static bool holds(const hp_box *box, hp_point point) {
    hp_point local = hp_to_frame(&box->frame, point);
    return fabs(local.x) <= box->half_length && fabs(local.y) <= box->half_width;
}

void hp_live_erase(hp_live_layer *layer, const hp_box *box) {
    for (int i = 0; layer->points_are_new && i < layer->given_count; i++)
        if (holds(box, layer->given[i])) layer->given[i--] = layer->given[--layer->given_count];
    if (!layer->window_is_new || layer->window.columns == 0) return;
    hp_window near = hp_grid_window(&layer->window, box);
    for (hp_cell cell = near.low; cell.y <= near.high.y; cell.y++) {
        for (cell.x = near.low.x; cell.x <= near.high.x; cell.x++) {
            uint8_t *value = &layer->cells[hp_grid_index(&layer->window, cell)];
            if (*value == HP_CELL_OCCUPIED && holds(box, hp_grid_center(&layer->window, cell)))
                *value = HP_CELL_UNKNOWN;
        }
    }
}

static int64_t bucket_along(const hp_live_layer *layer, double coordinate) {
    return (int64_t)floor(hp_clamp(coordinate, -furthest, furthest) / layer->bucket_size);
}

static int bucket_at(int64_t x, int64_t y) {
    return (int)((uint64_t)y % HP_POINT_BUCKETS * HP_POINT_BUCKETS +
                 (uint64_t)x % HP_POINT_BUCKETS);
}

static int bucket_of(const hp_live_layer *layer, hp_point point) {
    return bucket_at(bucket_along(layer, point.x), bucket_along(layer, point.y));
}

/* A counting sort. */
static void sort_points(hp_live_layer *layer) {
    int *starts = layer->bucket_starts;
    layer->points = layer->given + layer->point_capacity;
    layer->point_count = layer->given_count;
    memset(starts, 0, sizeof layer->bucket_starts);
    for (int i = 0; i < layer->point_count; i++) starts[bucket_of(layer, layer->given[i])]++;
    for (int i = 0; i < BUCKETS; i++) starts[i + 1] += starts[i];
    for (int i = 0; i < layer->point_count; i++)
        layer->points[--starts[bucket_of(layer, layer->given[i])]] = layer->given[i];
}

void hp_live_commit(hp_live_layer *layer) {
    hp_grid *window = &layer->window;
    if (layer->points_are_new) sort_points(layer);
    if (layer->window_is_new && window->columns > 0) {
        for (int i = 0; i < window->columns * window->rows; i++)
            window->vertical[i] = layer->cells[i] != HP_CELL_OCCUPIED;
        hp_grid_refresh_columns(window, hp_grid_inside(window));
    }
    layer->points_revision += layer->points_are_new;
    layer->window_revision += layer->window_is_new;
    layer->points_are_new = layer->window_is_new = false;
}

/* ---- Queries ---- */

/* The least distance along the box, from its centre, of a point in it; INFINITY for none. */
static double first_point_in(const hp_live_layer *layer, const hp_box *box, bool any_will_do) {
    if (layer->point_count == 0) return INFINITY;
    hp_bounds bounds = hp_bounds_of_box(box);
    int64_t left = bucket_along(layer, bounds.low.x);
    int64_t bottom = bucket_along(layer, bounds.low.y);
    int64_t right = bucket_along(layer, bounds.high.x);
    int64_t top = bucket_along(layer, bounds.high.y);
    double first = INFINITY;
    for (int64_t y = bottom; y <= top && y < bottom + HP_POINT_BUCKETS; y++) {
        for (int64_t x = left; x <= right && x < left + HP_POINT_BUCKETS; x++) {
            const int *start = &layer->bucket_starts[bucket_at(x, y)];
            for (int i = start[0]; i < start[1]; i++) {
                if (!holds(box, layer->points[i])) continue;
                first = hp_min(first, hp_to_frame(&box->frame, layer->points[i]).x);
                if (any_will_do) return first;
            }
        }
    }
    return first;
}

bool hp_live_blocks(const hp_live_layer *layer, const hp_box *box) {
    return first_point_in(layer, box, true) < INFINITY ||
           (layer->window.columns > 0 && hp_grid_any(&layer->window, box, NULL, NULL));
}

double hp_live_free_distance(const hp_live_layer *layer, hp_point from, hp_point direction,
                             double limit) {
    const double point_radius = layer->bucket_size / 16;
    hp_box ray = {{hp_moved(from, direction, limit / 2), direction}, limit / 2, point_radius};
    limit = hp_clamp(limit / 2 + first_point_in(layer, &ray, false) - point_radius, 0, limit);
    const hp_grid *window = &layer->window;
    if (window->columns == 0) return limit;
    /* By bisection, to a tenth of a cell. */
    double clear = 0;
    for (double length = limit; limit - clear > window->resolution / 10;
         length = (clear + limit) / 2) {
        ray = (hp_box){{hp_moved(from, direction, length / 2), direction}, length / 2, 0};
        *(hp_grid_any(window, &ray, NULL, NULL) ? &limit : &clear) = length;
    }
    return clear;
}

static bool is_not_cleared(const void *layer, const hp_grid *grid, hp_cell cell) {
    return !hp_live_is_free(layer, hp_grid_center(grid, cell));
}

bool hp_live_clears(const hp_live_layer *layer, const hp_grid *grid, const hp_box *box) {
    return layer->window.columns > 0 && hp_grid_holds(grid, box) &&
           !hp_grid_any(grid, box, is_not_cleared, layer);
}

bool hp_live_next_outline_cell(const hp_live_layer *layer, int *cursor, hp_cell *cell) {
    int columns = layer->window.columns;
    int size = columns * layer->window.rows;
    while (*cursor < size) {
        const uint8_t *at =
            memchr(layer->cells + *cursor, HP_CELL_OCCUPIED, (size_t)(size - *cursor));
        if (!at) break;
        int index = (int)(at - layer->cells);
        *cursor = index + 1;
        if ((at[-1] & at[1] & at[-columns] & at[columns]) == HP_CELL_OCCUPIED) continue;
        *cell = (hp_cell){index % columns, index / columns};
        return true;
    }
    return false;
}
