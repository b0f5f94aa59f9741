/* A beam search in the manner of Kim's, with the offset in the state and the vehicle's own steering
 * in the transitions. A bound on the states of each layer takes the place of jump points. */
#include "plan/auto/search.h"

#include <string.h>

#include "plan/auto/primitives.h"
#include "plan/draw.h"

enum {
    LAYERS = 10,
    NARROW_LAYERS = 3, /* the last, where less can go wrong and there is time to mend it */
    CELLS = 2048,
    S_CELLS = 8,
    SPEED_CELLS = 6,
    REGION_CELLS = 3, /* along each of those two, to a region */
    REGION_OFFSETS = 4
};

static const int layer_ends[LAYERS] = {6, 12, 18, 26, 34, 42, 50, 60, 70, HP_AUTO_STEPS};

/* A state that costs this much more than the best has broken a rule, or worse, and the best has
 * not. */
static const float hopeless = HP_STOP_WEIGHT + 70;

/* The least size of a cell in distance and in speed, and its size across: m or m/s, scaled. */
static const float least_cell = 0.2F;
static const float offset_cell = 0.6F;

/* A state's offset is taken this far towards its aim. */
static const float aim_share = 0.4F;

/* The best state of each region counts as this many times nearer to the best of all, since what is
 * cheapest now may meet something later. */
static const float diversity = 8;

/* Of listing and ranking the primitives of a state, in the units of math/work.h. */
static const int expansion_work = 1300;

typedef struct node {
    hp_rollout_state state;
    hp_primitive primitive; /* that led here */
    float total;
    int parent;
} node;

typedef struct contender {
    int parent, slot;
    float rank;
} contender;

struct hp_beam {
    int widest;
    node *nodes; /* `widest` for each layer, after the start */
    hp_batch *batches;
    contender *contenders;
    int16_t cells[CELLS], regions[CELLS]; /* the contender that holds each, or -1 */
};

hp_beam *hp_beam_create(int widest, hp_arena *arena) {
    hp_beam *beam = HP_NEW(arena, hp_beam, 1);
    if (!beam) return NULL;
    beam->widest = widest;
    beam->nodes = HP_NEW(arena, node, (LAYERS + 1) * widest);
    beam->batches = HP_NEW(arena, hp_batch, widest);
    beam->contenders = HP_NEW(arena, contender, CELLS);
    return arena->failed ? NULL : beam;
}

/* The cells of one layer, fitted to where its states lie. */
typedef struct layer_grid {
    float least_total, low[2], per_cell[2]; /* of s and speed */
    float per_offset;
} layer_grid;

static layer_grid fit_grid(const hp_beam *beam, int parents, float scale) {
    static const int fields[2] = {HP_S, HP_SPEED};
    static const float cells[2] = {S_CELLS, SPEED_CELLS};
    const float inside = 0.01F; /* of a cell, so that the highest falls in the last */
    layer_grid grid = {INFINITY, {INFINITY, INFINITY}, {0}, 1 / (offset_cell * scale)};
    float high[2] = {-INFINITY, -INFINITY};
    for (const hp_batch *batch = beam->batches; batch < beam->batches + parents; batch++)
        for (int slot = 0; slot < batch->count; slot++)
            grid.least_total = hp_minf(batch->fields[HP_TOTAL_COST][slot], grid.least_total);
    for (const hp_batch *batch = beam->batches; batch < beam->batches + parents; batch++)
        for (int slot = 0; slot < batch->count; slot++)
            for (int i = 0;
                 i < 2 && batch->fields[HP_TOTAL_COST][slot] - grid.least_total < hopeless; i++) {
                grid.low[i] = hp_minf(grid.low[i], batch->fields[fields[i]][slot]);
                high[i] = hp_maxf(high[i], batch->fields[fields[i]][slot]);
            }
    for (int i = 0; i < 2; i++)
        grid.per_cell[i] =
            (cells[i] - inside) / hp_maxf(high[i] - grid.low[i], least_cell * scale * cells[i]);
    return grid;
}

static inline int cell_of(const hp_batch *batch, int slot, const layer_grid *grid, bool region) {
    int s = (int)((batch->fields[HP_S][slot] - grid->low[0]) * grid->per_cell[0]);
    int speed = (int)((batch->fields[HP_SPEED][slot] - grid->low[1]) * grid->per_cell[1]);
    float offset =
        (1 - aim_share) * batch->fields[HP_D][slot] + aim_share * batch->fields[HP_OFFSET][slot];
    int d = (int)hp_clamp(offset * grid->per_offset / (region ? REGION_OFFSETS : 1) +
                              (CELLS + 1) / 2.0F,
                          0, CELLS - 1);
    if (region) {
        s /= REGION_CELLS;
        speed /= REGION_CELLS;
    }
    return (s + S_CELLS * (speed + SPEED_CELLS * d)) % CELLS;
}

/* The best state in each cell of distance, speed and offset. */
static int list_contenders(hp_beam *beam, int parents, const layer_grid *grid) {
    int count = 0;
    memset(beam->cells, -1, sizeof beam->cells);
    for (int parent = 0; parent < parents; parent++) {
        const hp_batch *batch = &beam->batches[parent];
        for (int slot = 0; slot < batch->count; slot++) {
            contender child = {parent, slot,
                               batch->fields[HP_TOTAL_COST][slot] - grid->least_total};
            if (!(child.rank < hopeless)) continue;
            int16_t *held = &beam->cells[cell_of(batch, slot, grid, false)];
            if (*held >= 0 && child.rank >= beam->contenders[*held].rank) continue;
            if (*held < 0) *held = (int16_t)count++;
            beam->contenders[*held] = child;
        }
    }
    return count;
}

static void favour_regions(hp_beam *beam, int count, const layer_grid *grid) {
    memset(beam->regions, -1, sizeof beam->regions);
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < count; i++) {
            contender *one = &beam->contenders[i];
            int16_t *held =
                &beam->regions[cell_of(&beam->batches[one->parent], one->slot, grid, true)];
            if (pass == 0 && (*held < 0 || one->rank < beam->contenders[*held].rank))
                *held = (int16_t)i;
            if (pass == 1 && *held == i) one->rank /= diversity;
        }
    }
}

/* Puts up to `width` of the best first, in order. Gives their count. */
static int sort_best(contender *list, int count, int width) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        contender next = list[i];
        if (kept == width && !(next.rank < list[kept - 1].rank)) continue;
        int at = kept < width ? kept++ : kept - 1;
        for (; at > 0 && next.rank < list[at - 1].rank; at--) list[at] = list[at - 1];
        list[at] = next;
    }
    return kept;
}

static int select_nodes(hp_beam *beam, int parents, int width, float scale, node *chosen) {
    contender *list = beam->contenders;
    layer_grid grid = fit_grid(beam, parents, scale);
    int count = list_contenders(beam, parents, &grid);
    favour_regions(beam, count, &grid);
    int kept = sort_best(list, count, width);
    for (int i = 0; i < kept; i++) {
        contender winner = list[i];
        const hp_batch *batch = &beam->batches[winner.parent];
        hp_batch_take(batch, winner.slot, &chosen[i].state);
        chosen[i].primitive = hp_batch_primitive(batch, winner.slot);
        chosen[i].total = batch->fields[HP_TOTAL_COST][winner.slot];
        chosen[i].parent = winner.parent;
    }
    return kept;
}

static void draw_edges(const hp_context *context, const node *parents, const node *nodes,
                       int count) {
    for (const node *at = nodes; at < nodes + count; at++) {
        const float *ends[2] = {parents[at->parent].state.fields, at->state.fields};
        hp_point points[2];
        for (int i = 0; i < 2; i++)
            points[i] = hp_from_frame(&context->scene->prediction->frame,
                                      (hp_point){ends[i][HP_X], ends[i][HP_Y]});
        hp_draw(
            context->scene,
            &(hp_mark){.layer = "search", .points = points, .point_count = 2, .value = at->total});
    }
}

static int stride_at(const hp_search_options *options, int step) {
    return options->fine && step < HP_AUTO_FINE_STEPS ? 1 : 2;
}

static int layer_start(int layer) { return layer ? layer_ends[layer - 1] : 0; }

/* Gives the work that it took. */
static int expand(const hp_context *context, const node *parent, int layer,
                  const hp_search_options *options, hp_batch *batch) {
    hp_isa isa = context->setup->isa;
    int step = layer_start(layer);
    hp_list_primitives(context, &parent->state, parent->primitive, step, options->sharp, batch);
    batch->work = expansion_work;
    while (step < layer_ends[layer]) {
        int stride = stride_at(options, step);
        step += stride;
        HP_PICK_KERNEL(hp_batch_advance, isa)(context, batch, step, stride);
    }
    HP_PICK_KERNEL(hp_batch_total, isa)(context, batch, layer_ends[layer]);
    return batch->work;
}

static double width_share(int layer) { return layer <= LAYERS - NARROW_LAYERS ? 1 : 1.0 / 2; }

static double steps_in(const hp_search_options *options, int layer) {
    return (double)(layer_ends[layer] - layer_start(layer)) /
           stride_at(options, layer_start(layer));
}

/* How many states to keep after a layer, so that the work lasts to the end if each later step of a
 * state takes what one did in that layer. */
static int width_after(const hp_search_options *options, int layer, double work_a_state,
                       const hp_work *work) {
    if (layer == LAYERS - 1) return 1;
    double steps = 0;
    for (int later = layer + 1; later < LAYERS; later++)
        steps += width_share(later) * steps_in(options, later);
    double affordable = (double)work->left * steps_in(options, layer) / (work_a_state * steps);
    return (int)hp_max(hp_min(affordable, options->width) * width_share(layer + 1), 1);
}

float hp_beam_search(hp_beam *beam, const hp_context *context, const hp_rollout_state *start,
                     const hp_search_options *options, hp_work *work, hp_control_sequence *best) {
    HP_ASSERT(options->width <= beam->widest);
    node *parents = beam->nodes;
    parents[0] = (node){*start, hp_driven_at(start->fields[HP_LAST_OFFSET], HP_GENTLE), 0, 0};
    int count = 1;
    for (int layer = 0; layer < LAYERS; layer++, parents += beam->widest) {
        int64_t before = work->left;
        int expanded = 0;
        /* The best come first. */
        for (; expanded < count && (expanded == 0 || !hp_work_is_spent(work)); expanded++)
            hp_work_spend(work, expand(context, &parents[expanded], layer, options,
                                       &beam->batches[expanded]));
        int kept = width_after(options, layer, (double)(before - work->left) / expanded, work);
        count = select_nodes(beam, expanded, kept, (float)context->setup->scale,
                             parents + beam->widest);
        if (count == 0) return INFINITY;
        if (hp_drawing(context->scene)) draw_edges(context, parents, parents + beam->widest, count);
    }
    int index = 0;
    float total = parents[0].total;
    for (int layer = LAYERS - 1; layer >= 0; layer--, parents -= beam->widest) {
        for (int step = layer_start(layer); step < layer_ends[layer]; step++)
            best->primitives[step] = parents[index].primitive;
        index = parents[index].parent;
    }
    return total;
}
