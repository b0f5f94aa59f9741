#include "world/grid.h"

#include <string.h>

#include "math/error.h"

hp_grid hp_grid_layout(hp_frame corner, double resolution, int columns, int rows) {
    return (hp_grid){
        .frame = {hp_from_frame(&corner, (hp_point){-resolution, -resolution}), corner.axis},
        .resolution = resolution,
        .columns = columns + 2,
        .rows = rows + 2,
        .reach = HP_GRID_MAX_REACH};
}

bool hp_grid_init(hp_grid *grid, hp_frame corner, double resolution, int columns, int rows,
                  hp_arena *arena) {
    *grid = hp_grid_layout(corner, resolution, columns, rows);
    size_t cells = (size_t)grid->columns * (size_t)grid->rows;
    grid->vertical = HP_NEW(arena, uint8_t, cells);
    grid->squared = HP_NEW(arena, uint16_t, cells);
    grid->envelope = HP_NEW(arena, int, 2 * grid->columns);
    if (!arena->failed) hp_grid_clear(grid);
    return !arena->failed;
}

void hp_grid_clear(hp_grid *grid) {
    for (int y = 1; y < grid->rows - 1; y++)
        memset(grid->vertical + y * grid->columns + 1, 1, (size_t)grid->columns - 2);
}

hp_status hp_grid_check(const hp_grid_def *def, hp_error *error) {
    if (hp_mini(def->columns, def->rows) < 1 ||
        hp_maxi(def->columns, def->rows) > HP_GRID_MAX_SIDE ||
        def->columns * def->rows > HP_GRID_MAX_CELLS)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "a grid has 1 to %d cells a side and at most %d in all, not %d by %d",
                       HP_GRID_MAX_SIDE, HP_GRID_MAX_CELLS, def->columns, def->rows);
    if (!(def->resolution >= 1e-6 && def->resolution <= 1e6) || !hp_point_is_finite(def->origin) ||
        !isfinite(def->yaw))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "a grid needs a finite origin and yaw, and a resolution from 1e-6 to 1e6 m");
    return HP_OK;
}

hp_status hp_grid_from_def(hp_grid *grid, const hp_grid_def *def, hp_arena *arena,
                           hp_error *error) {
    HP_TRY(hp_grid_check(def, error));
    if (!hp_grid_init(grid, hp_frame_at(def->origin.x, def->origin.y, def->yaw), def->resolution,
                      def->columns, def->rows, arena))
        return HP_OUT_OF_MEMORY(error);
    const uint8_t *cell = def->cells;
    uint8_t also_free = def->unknown_is_free ? HP_CELL_UNKNOWN : HP_CELL_FREE;
    for (int y = 1; y <= def->rows; y++)
        for (int x = 1; x <= def->columns; x++, cell++)
            hp_grid_set(grid, (hp_cell){x, y}, *cell != HP_CELL_FREE && *cell != also_free);
    hp_grid_refresh(grid, hp_grid_inside(grid));
    return HP_OK;
}

/* ---- The distance transform, in two phases (Meijster, Roerdink and Hesselink, 2000) ---- */

hp_window hp_grid_grow(const hp_grid *grid, hp_window window, int cells) {
    return (hp_window){{hp_maxi(window.low.x - cells, 1), hp_maxi(window.low.y - cells, 1)},
                       {hp_mini(window.high.x + cells, grid->columns - 2),
                        hp_mini(window.high.y + cells, grid->rows - 2)}};
}

void hp_grid_refresh_columns(hp_grid *grid, hp_window window) {
    int left = window.low.x;
    int right = window.high.x;
    int reach = grid->reach;
    for (int y = window.low.y; y <= window.high.y; y++) {
        uint8_t *row = grid->vertical + y * grid->columns;
        const uint8_t *below = row - grid->columns;
        for (int x = left; x <= right; x++)
            row[x] = (uint8_t)(row[x] ? hp_mini(below[x] + 1, reach) : 0);
    }
    for (int y = window.high.y; y >= window.low.y; y--) {
        uint8_t *row = grid->vertical + y * grid->columns;
        const uint8_t *above = row + grid->columns;
        for (int x = left; x <= right; x++) row[x] = (uint8_t)hp_mini(row[x], above[x] + 1);
    }
}

static int parabola(const uint8_t *heights, int site, int x) {
    return (x - site) * (x - site) + heights[site] * heights[site];
}

/* The lower envelope of a parabola for each column. */
void hp_grid_refresh_row(hp_grid *grid, int y, int left, int right) {
    const uint8_t *heights = grid->vertical + y * grid->columns;
    int *sites = grid->envelope;
    int *starts = sites + grid->columns;
    int reach = grid->reach;
    int top = -1;
    for (int x = hp_maxi(left - reach, 0); x <= hp_mini(right + reach, grid->columns - 1); x++) {
        if (heights[x] >= reach) continue;
        while (top >= 0 &&
               parabola(heights, sites[top], starts[top]) > parabola(heights, x, starts[top]))
            top--;
        int start = top < 0 ? left
                            : 1 + (parabola(heights, x, 0) - parabola(heights, sites[top], 0)) /
                                      (2 * (x - sites[top]));
        if (start > right) continue;
        sites[++top] = x;
        starts[top] = start;
    }
    uint16_t *squared = grid->squared + y * grid->columns;
    for (int x = right; x >= left; x--) {
        int least = top < 0 ? reach * reach : parabola(heights, sites[top], x);
        squared[x] = (uint16_t)hp_mini(least, reach * reach);
        if (top >= 0 && x == starts[top]) top--;
    }
}

void hp_grid_refresh(hp_grid *grid, hp_window changed) {
    if (hp_window_is_empty(changed)) return;
    hp_window near = hp_grid_grow(grid, changed, grid->reach);
    hp_grid_refresh_columns(
        grid, (hp_window){{changed.low.x, near.low.y}, {changed.high.x, near.high.y}});
    for (int y = near.low.y; y <= near.high.y; y++)
        hp_grid_refresh_row(grid, y, near.low.x, near.high.x);
}

/* In blocks of a fixed size and in signed words, which compilers turn into vector code. */
static void lower_row(uint16_t *restrict row, const int16_t *restrict across, int16_t along,
                      int count) {
    enum { BLOCK = 8 };
    int x = 0;
    for (; x + BLOCK <= count; x += BLOCK) {
        for (int i = 0; i < BLOCK; i++) {
            int16_t squared = (int16_t)(across[x + i] + along);
            int16_t old = (int16_t)row[x + i];
            row[x + i] = (uint16_t)(squared < old ? squared : old);
        }
    }
    for (; x < count; x++) row[x] = (uint16_t)hp_mini(row[x], across[x] + along);
}

void hp_grid_stamp(hp_grid *grid, hp_cell cell) {
    hp_window near = hp_grid_grow(grid, (hp_window){cell, cell}, grid->reach);
    int count = near.high.x - near.low.x + 1;
    int16_t across[2 * HP_GRID_MAX_STAMP + 1] = {0};
    for (int i = 0; i < count; i++)
        across[i] = (int16_t)((near.low.x + i - cell.x) * (near.low.x + i - cell.x));
    for (int y = near.low.y; y <= near.high.y; y++) {
        int along = y < cell.y ? cell.y - y : y - cell.y;
        uint8_t *vertical = &grid->vertical[hp_grid_index(grid, (hp_cell){cell.x, y})];
        *vertical = (uint8_t)hp_mini(*vertical, along);
        lower_row(grid->squared + y * grid->columns + near.low.x, across, (int16_t)(along * along),
                  count);
    }
}

void hp_grid_copy_distances(hp_grid *to, const hp_grid *from) {
    int reach = to->reach;
    for (int i = 0; i < to->columns * to->rows; i++) {
        to->vertical[i] = (uint8_t)hp_mini(from->vertical[i], reach);
        to->squared[i] = (uint16_t)hp_mini(from->squared[i], reach * reach);
    }
}

/* ---- Boxes, a column at a time ---- */

hp_box hp_grid_local_box(const hp_grid *grid, const hp_box *box) {
    return (hp_box){
        {hp_grid_local(grid, box->frame.origin), hp_vector_to_frame(&grid->frame, box->frame.axis)},
        box->half_length / grid->resolution,
        box->half_width / grid->resolution};
}

/* The upper outline of a box about its centre: two sides that fall away from the top corner. */
typedef struct roof {
    hp_point peak;
    double left_fall, right_fall, half_span;
} roof;

static roof roof_of(const hp_box *box) {
    hp_point axis = hp_times(box->frame.axis, box->frame.axis.y < 0 ? -1 : 1);
    bool leans_right = axis.x > 0;
    double c = hp_max(fabs(axis.x), 1e-12);
    double s = hp_max(axis.y, 1e-12);
    double x = c * box->half_length - s * box->half_width;
    return (roof){{leans_right ? x : -x, s * box->half_length + c * box->half_width},
                  leans_right ? s / c : c / s,
                  leans_right ? c / s : s / c,
                  c * box->half_length + s * box->half_width};
}

static double highest(const roof *top, double from, double to) {
    return top->peak.y - hp_max(top->peak.x - hp_max(to, -top->half_span), 0) * top->left_fall -
           hp_max(hp_min(from, top->half_span) - top->peak.x, 0) * top->right_fall;
}

/* The rows that a box covers in one column. Its floor is its roof, turned about the centre. */
static void rows_in_column(const hp_grid *grid, const hp_box *box, const roof *top, int x, int *low,
                           int *high) {
    hp_point center = box->frame.origin;
    double from = x - center.x;
    *low = (int)hp_clamp(center.y - highest(top, -from - 1, -from), 0, grid->rows - 1);
    *high = (int)hp_clamp(center.y + highest(top, from, from + 1), 0, grid->rows - 1);
}

hp_window hp_grid_window_of(const hp_grid *grid, hp_bounds local) {
    return (hp_window){{(int)hp_clamp(local.low.x, 1, grid->columns - 1),
                        (int)hp_clamp(local.low.y, 1, grid->rows - 1)},
                       {(int)hp_clamp(local.high.x, 0, grid->columns - 2),
                        (int)hp_clamp(local.high.y, 0, grid->rows - 2)}};
}

hp_window hp_grid_window(const hp_grid *grid, const hp_box *box) {
    hp_box local = hp_grid_local_box(grid, box);
    return hp_grid_window_of(grid, hp_bounds_of_box(&local));
}

hp_box hp_grid_window_box(const hp_grid *grid, hp_window window) {
    hp_point low = hp_grid_center(grid, window.low);
    return (hp_box){{hp_between(low, hp_grid_center(grid, window.high), 0.5), grid->frame.axis},
                    (window.high.x - window.low.x + 1) * grid->resolution / 2,
                    (window.high.y - window.low.y + 1) * grid->resolution / 2};
}

hp_window hp_grid_fill(hp_grid *grid, const hp_box *box, hp_window limits) {
    hp_window window = hp_grid_window(grid, box);
    window =
        (hp_window){{hp_maxi(window.low.x, limits.low.x), hp_maxi(window.low.y, limits.low.y)},
                    {hp_mini(window.high.x, limits.high.x), hp_mini(window.high.y, limits.high.y)}};
    if (hp_window_is_empty(window)) return window;
    hp_box local = hp_grid_local_box(grid, box);
    roof top = roof_of(&local);
    for (int x = window.low.x; x <= window.high.x; x++) {
        int low = 0;
        int high = 0;
        rows_in_column(grid, &local, &top, x, &low, &high);
        for (int y = hp_maxi(low, window.low.y); y <= hp_mini(high, window.high.y); y++)
            hp_grid_set(grid, (hp_cell){x, y}, true);
    }
    return window;
}

static bool column_blocks(const hp_grid *grid, int x, int low, int high) {
    const uint8_t *column = grid->vertical + x;
    if (column[(low + high) / 2 * grid->columns] > (high - low + 1) / 2) return false;
    for (int y = low; y <= high; y += column[y * grid->columns])
        if (column[y * grid->columns] == 0) return true;
    return false;
}

bool hp_grid_blocks(const hp_grid *grid, const hp_box *box) {
    if (hp_grid_sure_clearance(grid, box->frame.origin) >
        hp_norm((hp_point){box->half_length, box->half_width}))
        return false;
    hp_box local = hp_grid_local_box(grid, box);
    roof top = roof_of(&local);
    double left = local.frame.origin.x - top.half_span;
    double right = local.frame.origin.x + top.half_span;
    if (!(left >= 1 && right < grid->columns - 1)) return true;
    for (int x = (int)left; x <= (int)right; x++) {
        int low = 0;
        int high = 0;
        rows_in_column(grid, &local, &top, x, &low, &high);
        if (column_blocks(grid, x, low, high)) return true;
    }
    return false;
}

bool hp_grid_holds(const hp_grid *grid, const hp_box *box) {
    hp_box local = hp_grid_local_box(grid, box);
    hp_bounds bounds = hp_bounds_of_box(&local);
    return bounds.low.x >= 1 && bounds.low.y >= 1 && bounds.high.x < grid->columns - 1 &&
           bounds.high.y < grid->rows - 1;
}

bool hp_grid_any(const hp_grid *grid, const hp_box *box, hp_cell_test *counts, const void *user) {
    hp_box local = hp_grid_local_box(grid, box);
    hp_window window = hp_grid_window_of(grid, hp_bounds_of_box(&local));
    if (hp_window_is_empty(window)) return false;
    roof top = roof_of(&local);
    for (int x = window.low.x; x <= window.high.x; x++) {
        int low = 0;
        int high = 0;
        rows_in_column(grid, &local, &top, x, &low, &high);
        for (hp_cell cell = {x, hp_maxi(low, 1)}; cell.y <= hp_mini(high, window.high.y);) {
            int gap = grid->vertical[hp_grid_index(grid, cell)];
            if (gap == 0 && (!counts || counts(user, grid, cell))) return true;
            cell.y += hp_maxi(gap, 1);
        }
    }
    return false;
}

/* ---- Points and rays ---- */

double hp_grid_clearance(const hp_grid *grid, hp_point point) {
    hp_point local = hp_grid_local(grid, point);
    double x = hp_clamp(local.x - 0.5, 0, grid->columns - 1.001);
    double y = hp_clamp(local.y - 0.5, 0, grid->rows - 1.001);
    hp_cell cell = {(int)x, (int)y};
    const uint16_t *below = grid->squared + hp_grid_index(grid, cell);
    const uint16_t *above = below + grid->columns;
    double cells = hp_lerp(hp_lerp(sqrtf(below[0]), sqrtf(below[1]), x - cell.x),
                           hp_lerp(sqrtf(above[0]), sqrtf(above[1]), x - cell.x), y - cell.y);
    return (hp_min(cells, grid->reach) - 0.5) * grid->resolution;
}

double hp_grid_free_distance(const hp_grid *grid, hp_point from, hp_point direction, double limit) {
    double least_step = 0.1 * grid->resolution;
    double distance = 0;
    while (distance < limit) {
        hp_point at = hp_moved(from, direction, distance);
        if (!hp_grid_is_free(grid, hp_grid_cell(grid, at))) return hp_max(distance - least_step, 0);
        distance += hp_max(hp_grid_sure_clearance(grid, at), least_step);
    }
    return limit;
}
