#include "route/costmap.h"

#include <string.h>

#include "world/live_layer.h"

/* ---- Drawing ---- */

static hp_box box_of_segment(hp_segment segment) {
    hp_point span = hp_sub(segment.to, segment.from);
    return (hp_box){
        {hp_between(segment.from, segment.to, 0.5), hp_unit(span)}, hp_norm(span) / 2, 0};
}

static bool map_cell_blocks(const hp_costmap *costmap, hp_cell cell) {
    const hp_grid *source = &costmap->map->grid;
    const hp_live_layer *live = costmap->map->live;
    if (source->columns == 0) return false;
    if (costmap->split == 0) {
        double half = costmap->grid.resolution / 2;
        hp_box box = {{hp_grid_center(&costmap->grid, cell), costmap->grid.frame.axis}, half, half};
        return hp_grid_blocks(source, &box) && !(live && hp_live_clears(live, source, &box));
    }
    hp_cell own = {(cell.x - 1) / costmap->split + 1, (cell.y - 1) / costmap->split + 1};
    return !hp_grid_is_free(source, own) &&
           !(live && hp_live_is_free(live, hp_grid_center(source, own)));
}

static void draw_row(hp_costmap *costmap, hp_window window, int y) {
    hp_grid *grid = &costmap->grid;
    for (hp_cell cell = {window.low.x, y}; cell.x <= window.high.x; cell.x++)
        hp_grid_set(grid, cell,
                    (costmap->seen && costmap->seen[hp_grid_index(grid, cell)]) ||
                        map_cell_blocks(costmap, cell));
}

/* Gives the cells that it has blocked, at most. */
static int64_t draw_within(hp_grid *grid, const hp_box *box, hp_window window) {
    hp_window cells = hp_grid_fill(grid, box, window);
    return hp_window_is_empty(cells) ? 1 : cells.high.x - cells.low.x + cells.high.y - cells.low.y;
}

static void draw_shapes(hp_costmap *costmap, hp_window window, hp_work *work) {
    hp_grid *grid = &costmap->grid;
    const hp_segment_index *edges = &costmap->map->edges;
    hp_box area = hp_grid_window_box(grid, window);
    hp_bounds bounds = hp_bounds_of_box(&area);
    for (int cursor = 0, i; (i = hp_segment_index_next(edges, &bounds, &cursor)) >= 0;) {
        hp_box edge = box_of_segment(edges->segments[i]);
        hp_work_spend(work, HP_WORK_CHECKED_COLUMN * draw_within(grid, &edge, window));
    }
    for (int i = 0; i < costmap->box_count; i++)
        hp_work_spend(work, HP_WORK_CHECKED_COLUMN * draw_within(grid, &costmap->boxes[i], window));
}

/* One row or one strip of columns. */
static void redraw_a_little(hp_costmap *costmap, hp_work *work) {
    enum { STRIP = 64 };
    hp_grid *grid = &costmap->grid;
    hp_window window = costmap->redraw.window.cells;
    hp_window near = hp_grid_grow(grid, window, grid->reach);
    int *next = &costmap->redraw.next;
    if (costmap->redraw.stage == HP_REDRAW_CELLS) {
        bool samples_grid = costmap->split == 0 && costmap->map->grid.columns > 0;
        draw_row(costmap, window, *next);
        hp_work_spend(work, (int64_t)(window.high.x - window.low.x + 1) *
                                (samples_grid ? HP_WORK_POSE : HP_WORK_CELL_DISTANCE));
        if (++*next <= window.high.y) return;
        draw_shapes(costmap, window, work);
        costmap->redraw.stage = HP_REDRAW_COLUMNS;
        *next = window.low.x;
    } else if (costmap->redraw.stage == HP_REDRAW_COLUMNS) {
        int last = hp_mini(*next + STRIP - 1, window.high.x);
        hp_grid_refresh_columns(grid, (hp_window){{*next, near.low.y}, {last, near.high.y}});
        hp_work_spend(work, (int64_t)(last - *next + 1) * (near.high.y - near.low.y + 1) * 2 *
                                HP_WORK_CELL_COPY);
        if ((*next = last + 1) <= window.high.x) return;
        costmap->redraw.stage = HP_REDRAW_ROWS;
        *next = near.low.y;
    } else {
        hp_grid_refresh_row(grid, *next, near.low.x, near.high.x);
        hp_work_spend(work,
                      (int64_t)(near.high.x - near.low.x + grid->reach) * HP_WORK_CELL_DISTANCE);
        if (++*next <= near.high.y) return;
        costmap->redraw.stage = HP_REDRAW_IDLE;
        costmap->version++;
    }
}

/* The oldest that hides an obstacle, or else the oldest. */
static void begin_redraw(hp_costmap *costmap) {
    int chosen = 0;
    for (int i = costmap->stale_count - 1; i >= 0; i--)
        if (costmap->stale[i].hides_obstacle) chosen = i;
    costmap->redraw.window = costmap->stale[chosen];
    costmap->redraw.stage = HP_REDRAW_CELLS;
    costmap->redraw.next = costmap->redraw.window.cells.low.y;
    memmove(&costmap->stale[chosen], &costmap->stale[chosen + 1],
            (size_t)(--costmap->stale_count - chosen) * sizeof costmap->stale[0]);
}

bool hp_costmap_refresh(hp_costmap *costmap, hp_work *work) {
    while (costmap->redraw.stage != HP_REDRAW_IDLE || costmap->stale_count > 0) {
        if (hp_work_is_spent(work)) return false;
        if (costmap->redraw.stage == HP_REDRAW_IDLE) begin_redraw(costmap);
        redraw_a_little(costmap, work);
    }
    return true;
}

bool hp_costmap_is_settled(const hp_costmap *costmap) {
    for (int i = 0; i < costmap->stale_count; i++)
        if (costmap->stale[i].hides_obstacle) return false;
    return costmap->redraw.stage == HP_REDRAW_IDLE || !costmap->redraw.window.hides_obstacle;
}

/* The cells whose distances a window's change can reach. */
static int affected_cells(const hp_grid *grid, hp_window window) {
    hp_window near = hp_grid_grow(grid, window, grid->reach);
    return (near.high.x - near.low.x + 1) * (near.high.y - near.low.y + 1);
}

/* It joins another if that saves work, or if there is no room for it. */
void hp_costmap_mark_stale(hp_costmap *costmap, hp_stale_window window) {
    const hp_grid *grid = &costmap->grid;
    if (hp_window_is_empty(window.cells)) return;
    hp_stale_window *best = NULL;
    int least =
        costmap->stale_count < HP_STALE_WINDOWS ? affected_cells(grid, window.cells) : INT32_MAX;
    for (hp_stale_window *at = costmap->stale; at < costmap->stale + costmap->stale_count; at++) {
        int extra = affected_cells(grid, hp_window_join(at->cells, window.cells)) -
                    affected_cells(grid, at->cells);
        if (extra >= least) continue;
        least = extra;
        best = at;
    }
    if (best)
        *best = (hp_stale_window){hp_window_join(best->cells, window.cells),
                                  best->hides_obstacle || window.hides_obstacle};
    else
        costmap->stale[costmap->stale_count++] = window;
}

/* ---- Laying it out ---- */

static void draw_all(hp_costmap *costmap) {
    hp_work work = hp_work_unlimited();
    hp_costmap_mark_stale(costmap, (hp_stale_window){hp_grid_inside(&costmap->grid), true});
    hp_costmap_refresh(costmap, &work);
}

static void set_reach(hp_grid *grid, double reach) {
    grid->reach = (int)hp_clamp(ceil(reach / grid->resolution) + 2, 4, HP_GRID_MAX_REACH);
}

bool hp_costmap_on_grid(hp_costmap *costmap, const hp_map *map, hp_costmap_cells cells,
                        hp_arena *arena) {
    const hp_grid *source = &map->grid;
    int columns = source->columns - 2;
    int rows = source->rows - 2;
    double finest = hp_min(sqrt(cells.most / columns / rows),
                           (double)HP_GRID_MAX_SIDE / hp_maxi(columns, rows));
    int split = (int)hp_max(hp_min(source->resolution / cells.resolution + 0.7, finest), 1);
    *costmap = (hp_costmap){.map = map, .split = split, .version = 1};
    hp_frame corner = {
        hp_from_frame(&source->frame, (hp_point){source->resolution, source->resolution}),
        source->frame.axis};
    if (!hp_grid_init(&costmap->grid, corner, source->resolution / split, columns * split,
                      rows * split, arena))
        return false;
    set_reach(&costmap->grid, cells.reach);
    if (split == 1 && map->edges.count == 0 && !map->live)
        hp_grid_copy_distances(&costmap->grid, source);
    else
        draw_all(costmap);
    return true;
}

bool hp_costmap_on_area(hp_costmap *costmap, const hp_map *map, hp_bounds area,
                        hp_costmap_cells cells, hp_arena *arena) {
    hp_point size = hp_sub(area.high, area.low);
    double resolution = hp_max(hp_max(cells.resolution, sqrt(size.x * size.y / cells.most)),
                               hp_max(size.x, size.y) / (HP_GRID_MAX_SIDE - 1));
    *costmap = (hp_costmap){.map = map};
    if (!hp_grid_init(&costmap->grid, (hp_frame){area.low, {1, 0}}, resolution,
                      (int)(size.x / resolution) + 1, (int)(size.y / resolution) + 1, arena))
        return false;
    set_reach(&costmap->grid, cells.reach);
    draw_all(costmap);
    return true;
}

/* ---- Changes ---- */

bool hp_costmap_is_on_grid(const hp_costmap *costmap) {
    const hp_grid *source = &costmap->map->grid;
    const hp_grid *grid = &costmap->grid;
    int split = costmap->split;
    if (split == 0 || grid->columns - 2 != (source->columns - 2) * split ||
        grid->rows - 2 != (source->rows - 2) * split)
        return false;
    hp_box own = hp_grid_window_box(grid, hp_grid_inside(grid));
    hp_box maps = hp_grid_window_box(source, hp_grid_inside(source));
    return hp_distance(own.frame.origin, maps.frame.origin) +
               hp_distance(own.frame.axis, maps.frame.axis) * own.half_length +
               fabs(own.half_length - maps.half_length) <
           1e-3 * grid->resolution;
}

bool hp_costmap_nearly_covers_grid(const hp_costmap *costmap) {
    const double share = 0.8; /* of each side, about the middle */
    const hp_grid *source = &costmap->map->grid;
    hp_box middle = hp_grid_window_box(source, hp_grid_inside(source));
    middle.half_length *= share;
    middle.half_width *= share;
    return hp_grid_holds(&costmap->grid, &middle);
}

void hp_costmap_redraw(hp_costmap *costmap) {
    if (!hp_costmap_is_on_grid(costmap)) costmap->split = 0;
    draw_all(costmap);
}

void hp_costmap_center_on(hp_costmap *costmap, hp_point center) {
    hp_grid *grid = &costmap->grid;
    grid->frame.origin =
        hp_moved(center, (hp_point){grid->columns, grid->rows}, -grid->resolution / 2);
    costmap->stale_count = 0;
    costmap->redraw.stage = HP_REDRAW_IDLE;
    hp_costmap_mark_stale(costmap, (hp_stale_window){hp_grid_inside(grid), true});
}

void hp_costmap_add(hp_costmap *costmap, const hp_box *box) {
    if (costmap->box_count == HP_COSTMAP_BOXES) hp_costmap_remove(costmap, 0);
    costmap->boxes[costmap->box_count++] = *box;
    hp_costmap_mark_stale(costmap, (hp_stale_window){hp_grid_window(&costmap->grid, box), true});
}

void hp_costmap_remove(hp_costmap *costmap, int index) {
    /* A search should not begin while it still seems to be there. */
    hp_costmap_mark_stale(
        costmap, (hp_stale_window){hp_grid_window(&costmap->grid, &costmap->boxes[index]), true});
    memmove(&costmap->boxes[index], &costmap->boxes[index + 1],
            (size_t)(--costmap->box_count - index) * sizeof(hp_box));
}

/* ---- Exact checks ---- */

hp_box hp_costmap_seen_box(const hp_costmap *costmap, hp_cell cell) {
    const hp_grid *grid = &costmap->grid;
    unsigned extent = costmap->seen[hp_grid_index(grid, cell)];
    hp_point low = {15 - (extent & 15U), 15 - (extent >> 4U & 15U)};
    hp_point high = {1 + (extent >> 8U & 15U), 1 + (extent >> 12U)};
    hp_point center = hp_moved((hp_point){cell.x, cell.y}, hp_add(low, high), 1.0 / 32);
    hp_point half = hp_times(hp_sub(high, low), grid->resolution / 32);
    return (hp_box){
        {hp_from_frame(&grid->frame, hp_times(center, grid->resolution)), grid->frame.axis},
        half.x,
        half.y};
}

typedef struct seen_query {
    const hp_costmap *costmap;
    const hp_box *box;
} seen_query;

static bool touches_seen(const void *user, const hp_grid *grid, hp_cell cell) {
    const seen_query *query = user;
    if (!query->costmap->seen[hp_grid_index(grid, cell)]) return false;
    hp_box seen = hp_costmap_seen_box(query->costmap, cell);
    return hp_box_separation(query->box, &seen) <= 0;
}

bool hp_costmap_seen_blocks(const hp_costmap *costmap, const hp_box *box) {
    return costmap->seen &&
           hp_grid_any(&costmap->grid, box, touches_seen, &(seen_query){costmap, box});
}

bool hp_costmap_blocks(const hp_costmap *costmap, const hp_box *box) {
    if (hp_grid_sure_clearance(&costmap->grid, box->frame.origin) >
            hp_norm((hp_point){box->half_length, box->half_width}) &&
        hp_costmap_is_settled(costmap))
        return false;
    for (int i = 0; i < costmap->box_count; i++)
        if (hp_box_separation(box, &costmap->boxes[i]) <= 0) return true;
    return hp_costmap_seen_blocks(costmap, box) || hp_map_blocks(costmap->map, box);
}

double hp_costmap_box_gap(const hp_costmap *costmap, const hp_box *box, double most) {
    double gap = most;
    for (const hp_box *other = costmap->boxes; other < costmap->boxes + costmap->box_count;
         other++) {
        hp_point apart = hp_sub(other->frame.origin, box->frame.origin);
        double reach =
            box->half_length + box->half_width + other->half_length + other->half_width + gap;
        if (hp_dot(apart, apart) < hp_square(reach) && hp_box_separation(box, other) < gap)
            gap = hp_min(gap, hp_box_distance(box, other));
    }
    return gap;
}

int hp_costmap_check_work(const hp_costmap *costmap, double length) {
    const hp_map *map = costmap->map;
    const hp_grid *grids[] = {&map->grid, costmap->seen ? &costmap->grid : NULL,
                              map->live ? &map->live->window : NULL};
    double columns = 0;
    for (int i = 0; i < HP_COUNT(grids); i++)
        if (grids[i] && grids[i]->columns > 0)
            columns += hp_min(length / grids[i]->resolution, grids[i]->columns);
    return HP_WORK_EXACT_CHECK * (map->live ? 2 : 1) + HP_WORK_CHECKED_COLUMN * (int)columns +
           HP_WORK_CHECKED_BOX * costmap->box_count;
}
