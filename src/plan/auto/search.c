/* Kim's search, with the offset in the state and the vehicle's own steering in the transitions. A
 * bound on the states of each layer takes the place of jump points. */
#include "plan/auto/search.h"

#include <string.h>

#include "plan/draw.h"

enum { LAYERS = 10, CELLS = 2048, S_CELLS = 8, SPEED_CELLS = 6 };

static const int layer_ends[LAYERS] = {6, 12, 18, 26, 34, 42, 50, 60, 70, HP_AUTO_STEPS};

typedef struct node {
    float state[HP_Q_STATE_END];
    hp_move move; /* that led here */
    float total;
    int parent;
} node;

typedef struct contender {
    int child; /* its squad times HP_SQUAD_SIZE, plus its lane */
    float rank;
} contender;

struct hp_beam {
    int widest;
    node *nodes; /* `widest` for each layer, after the start */
    hp_squad *squads;
    contender *contenders;
    int16_t fine[CELLS], coarse[CELLS];
};

hp_beam *hp_beam_create(int widest, hp_arena *arena) {
    hp_beam beam = {.widest = widest,
                    .nodes = HP_NEW(arena, node, (LAYERS + 1) * widest),
                    .squads = HP_NEW(arena, hp_squad, widest),
                    .contenders = HP_NEW(arena, contender, CELLS)};
    return HP_COPY(arena, hp_beam, &beam, 1);
}

/* ---- The moves from a state ---- */

static void add_move(const hp_outlook *outlook, const node *from, hp_squad *squad, hp_move move) {
    if (squad->count == HP_SQUAD_SIZE) return;
    squad->rows[HP_Q_COST][squad->count] += hp_move_cost(outlook->setup, from->move.offset, move);
    hp_squad_order(squad, squad->count++, move);
}

/* Whether anything is near enough, during the coming layers, to be worth a sidestep. */
static bool is_crowded(const hp_outlook *outlook, const float *state, int step) {
    float length = (float)outlook->setup->vehicle->length;
    for (int ahead = 4; ahead <= 28; ahead += 8) {
        int at = hp_mini(step + ahead, HP_AUTO_STEPS);
        const hp_mover_view *movers = outlook->movers + (ptrdiff_t)at * outlook->capacity;
        float s = state[HP_Q_S] + state[HP_Q_SPEED] * (float)((at - step) * HP_STEP);
        for (int i = 0; i < outlook->mover_counts[at]; i++)
            if (fabsf(movers[i].s - s) < movers[i].half_along + 2 * length + state[HP_Q_SPEED] &&
                fabsf(movers[i].d - state[HP_Q_D]) < movers[i].half_across + 0.45F * length)
                return true;
    }
    return false;
}

static void add_sidestep(const hp_outlook *outlook, const node *from, hp_squad *squad, float offset,
                         int variety) {
    static const hp_move kinds[] = {{0, 1, 0, HP_GENTLE},
                                    {0, 0, 0, HP_BRISK},
                                    {-2.3F, 0, 0, HP_BRISK},
                                    {1.5F, 0, 0, HP_GENTLE},
                                    {0, 0, 0, HP_GENTLE}};
    float scale = (float)outlook->setup->scale;
    float s = from->state[HP_Q_S] + 1.5F * from->state[HP_Q_SPEED];
    const hp_guide *guide = hp_outlook_guide(outlook, s);
    float inside = (float)outlook->setup->vehicle->width / 2 - 0.5F * scale;
    if (fabsf(offset - from->move.offset) < 0.1F * scale || offset > guide->front_left - inside ||
        offset < guide->front_right + inside)
        return;
    for (int i = 0; i < variety; i++) {
        hp_move move = kinds[i];
        move.offset = offset;
        if (move.accel == 0 && move.drives == 0 && from->state[HP_Q_SPEED] < scale)
            move.accel = 0.8F;
        add_move(outlook, from, squad, move);
    }
}

/* The centre of the lane that is `shift` lanes from the one at an offset, oncoming ones included.
 */
static float lane_beside(const hp_section *section, const hp_guide *guide, float offset,
                         int shift) {
    int lane = hp_section_lane(section, offset);
    float width = guide->lane_width;
    int past = (int)roundf((offset - section->lane_center[lane]) / width) + shift + lane;
    lane = hp_clampi(past, 0, section->lane_count - 1);
    float center = section->lane_center[lane] + (float)(past - lane) * width;
    return fabsf(center - guide->wanted) < width / 4 ? guide->wanted : center;
}

static void list_moves(const hp_outlook *outlook, const node *from, int step, bool desperate,
                       hp_squad *squad) {
    static const float accels[] = {0, 0.6F, 1.4F, 2.3F, -0.6F, -1.4F, -2.4F, -3.7F, -8, 4.5F};
    const float *state = from->state;
    float scale = (float)outlook->setup->scale;
    float offset = from->move.offset;
    float agility = fabsf(offset - state[HP_Q_D]) > 0.5F * scale ? from->move.agility : HP_GENTLE;
    hp_squad_fill(squad, state);
    squad->count = 0;
    add_move(outlook, from, squad, (hp_move){0, 1, offset, agility});
    for (int i = 0; i < HP_COUNT(accels); i++)
        if (accels[i] >= 0 || state[HP_Q_SPEED] > -0.3F * accels[i] - 0.3F)
            add_move(outlook, from, squad, (hp_move){accels[i], 0, offset, agility});
    float s = state[HP_Q_S] + 2 * state[HP_Q_SPEED];
    const hp_guide *guide = hp_outlook_guide(outlook, s);
    const hp_section *section =
        hp_corridor_section(outlook->setup->corridor, outlook->scene->frenet.s + s);
    bool crowded = is_crowded(outlook, state, step);
    float own = lane_beside(section, guide, state[HP_Q_D], 0);
    add_sidestep(outlook, from, squad, own, 2);
    for (int side = -1; side <= 1; side += 2) {
        float next = lane_beside(section, guide, state[HP_Q_D], side);
        bool nearer = fabsf(next - guide->wanted) < fabsf(own - guide->wanted);
        if (crowded || nearer || state[HP_Q_RATE] > 0.3F)
            add_sidestep(outlook, from, squad, next, crowded || nearer ? 5 : 1);
    }
    if (fabsf(guide->wanted - own) > 0.1F * scale &&
        fabsf(guide->wanted - own) < 0.75F * guide->lane_width)
        add_sidestep(outlook, from, squad, guide->wanted, 3);
    bool tight = state[HP_Q_D] > state[HP_Q_LEFTMOST] || state[HP_Q_D] < state[HP_Q_RIGHTMOST] ||
                 fabsf(state[HP_Q_ASKEW]) > 0.05F || fabsf(guide->bend) * scale > 0.05F;
    if (agility == HP_GENTLE && tight) {
        add_move(outlook, from, squad, (hp_move){0, 1, offset, HP_BRISK});
        add_move(outlook, from, squad, (hp_move){-3.7F, 0, offset, HP_BRISK});
    }
    for (int size = 1; size <= 2 && (crowded || (size == 1 && state[HP_Q_DOUBT] > 0)); size++)
        for (int side = -1; side <= 1; side += 2)
            add_sidestep(outlook, from, squad, state[HP_Q_D] + (float)(side * size) * 0.8F * scale,
                         4 - size);
    for (int lane = 0; desperate && lane < squad->count; lane++)
        if (squad->rows[HP_Q_AGILITY][lane] == HP_BRISK)
            squad->rows[HP_Q_AGILITY][lane] = HP_SHARP;
        else if (lane > HP_COUNT(accels))
            squad->rows[HP_Q_AGILITY][lane] = HP_BRISK;
    hp_move spare = {0, 1, offset, agility};
    for (int lane = squad->count; lane < HP_PADDED(squad->count); lane++)
        hp_squad_order(squad, lane, spare);
}

/* ---- Choosing the states to go on from ---- */

typedef struct spread {
    float least_total, low[2], per_cell[2]; /* of s and speed */
} spread;

/* Beyond this much worse than the best, a state has hit something that the best has not. */
static const float hopeless = 1.9F * HP_COST_MISS;

static spread spread_of(const hp_beam *beam, int parents, float scale) {
    static const int rows[2] = {HP_Q_S, HP_Q_SPEED};
    static const float cells[2] = {S_CELLS, SPEED_CELLS};
    spread made = {INFINITY, {INFINITY, INFINITY}, {0}};
    float high[2] = {-INFINITY, -INFINITY};
    for (const hp_squad *squad = beam->squads; squad < beam->squads + parents; squad++)
        for (int lane = 0; lane < squad->count; lane++)
            made.least_total = hp_minf(squad->rows[HP_Q_TOTAL][lane], made.least_total);
    for (const hp_squad *squad = beam->squads; squad < beam->squads + parents; squad++)
        for (int lane = 0; lane < squad->count; lane++)
            for (int i = 0; i < 2 && squad->rows[HP_Q_TOTAL][lane] < made.least_total + hopeless;
                 i++) {
                made.low[i] = hp_minf(made.low[i], squad->rows[rows[i]][lane]);
                high[i] = hp_maxf(high[i], squad->rows[rows[i]][lane]);
            }
    for (int i = 0; i < 2; i++)
        made.per_cell[i] =
            (cells[i] - 0.01F) / hp_maxf(high[i] - made.low[i], 0.2F * scale * cells[i]);
    return made;
}

static int cell_of(const hp_squad *squad, int lane, const spread *range, float per_offset,
                   int coarse) {
    int s = (int)((squad->rows[HP_Q_S][lane] - range->low[0]) * range->per_cell[0]);
    int speed = (int)((squad->rows[HP_Q_SPEED][lane] - range->low[1]) * range->per_cell[1]);
    float heading_for = 0.6F * squad->rows[HP_Q_D][lane] + 0.4F * squad->rows[HP_Q_OFFSET][lane];
    int d = (int)hp_clamp(heading_for * per_offset / (coarse ? 4.0F : 1.0F) + 1024.5F, 0, 2047);
    if (coarse) return (s / 3 + 3 * (speed / 3) + 6 * d) % CELLS;
    return (s + S_CELLS * (speed + SPEED_CELLS * d)) % CELLS;
}

/* The best in each cell of distance, speed and offset. The best of each wider region come first,
 * since what is cheapest now may meet something later. */
static int list_contenders(hp_beam *beam, int parents, float scale) {
    spread range = spread_of(beam, parents, scale);
    float per_offset = 1 / (0.6F * scale);
    int count = 0;
    memset(beam->fine, -1, sizeof beam->fine);
    memset(beam->coarse, -1, sizeof beam->coarse);
    for (int i = 0; i < parents; i++) {
        const hp_squad *squad = &beam->squads[i];
        for (int lane = 0; lane < squad->count; lane++) {
            contender child = {i * HP_SQUAD_SIZE + lane,
                               squad->rows[HP_Q_TOTAL][lane] - range.least_total};
            if (!(child.rank < hopeless)) continue;
            int16_t *held = &beam->fine[cell_of(squad, lane, &range, per_offset, 0)];
            if (*held < 0)
                beam->contenders[ *held = (int16_t)count++] = child;
            else if (child.rank < beam->contenders[*held].rank)
                beam->contenders[*held] = child;
        }
    }
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < count; i++) {
            contender *one = &beam->contenders[i];
            int16_t *held =
                &beam->coarse[cell_of(&beam->squads[one->child / HP_SQUAD_SIZE],
                                      one->child % HP_SQUAD_SIZE, &range, per_offset, 1)];
            if (pass == 0 && (*held < 0 || one->rank < beam->contenders[*held].rank))
                *held = (int16_t)i;
            if (pass == 1 && *held == i) one->rank /= 8;
        }
    }
    return count;
}

static int select_nodes(hp_beam *beam, int parents, int width, float scale, node *chosen) {
    contender *list = beam->contenders;
    int count = list_contenders(beam, parents, scale);
    int kept = hp_mini(count, width);
    for (int i = 0; i < kept; i++) {
        int best = i;
        for (int j = i + 1; j < count; j++) best = list[j].rank < list[best].rank ? j : best;
        contender winner = list[best];
        list[best] = list[i];
        const hp_squad *squad = &beam->squads[winner.child / HP_SQUAD_SIZE];
        int lane = winner.child % HP_SQUAD_SIZE;
        hp_squad_take(squad, lane, chosen[i].state);
        chosen[i].move = (hp_move){squad->rows[HP_Q_PUSH][lane], squad->rows[HP_Q_DRIVES][lane],
                                   squad->rows[HP_Q_OFFSET][lane], squad->rows[HP_Q_AGILITY][lane]};
        chosen[i].total = squad->rows[HP_Q_TOTAL][lane];
        chosen[i].parent = winner.child / HP_SQUAD_SIZE;
    }
    return kept;
}

static void draw_edges(const hp_outlook *outlook, const node *parents, const node *nodes,
                       int count) {
    for (const node *at = nodes; at < nodes + count; at++) {
        const float *ends[2] = {parents[at->parent].state, at->state};
        hp_point points[2];
        for (int i = 0; i < 2; i++)
            points[i] = hp_from_frame(&outlook->scene->prediction->frame,
                                      (hp_point){ends[i][HP_Q_X], ends[i][HP_Q_Y]});
        hp_draw(
            outlook->scene,
            &(hp_mark){.layer = "search", .points = points, .point_count = 2, .value = at->total});
    }
}

void hp_beam_search(hp_beam *beam, const hp_outlook *outlook, const float start[HP_Q_STATE_END],
                    float offset, int width, bool desperate, hp_schedule *best) {
    hp_isa isa = outlook->setup->isa;
    node *parents = beam->nodes;
    parents[0] = (node){.move = {0, 1, offset, HP_GENTLE}};
    memcpy(parents[0].state, start, sizeof parents[0].state);
    int count = 1;
    for (int layer = 0; layer < LAYERS; layer++, parents += beam->widest) {
        int step = layer ? layer_ends[layer - 1] : 0;
        for (int i = 0; i < count; i++) {
            hp_squad *squad = &beam->squads[i];
            list_moves(outlook, &parents[i], step, desperate, squad);
            for (int to = step + 2; to <= layer_ends[layer]; to += 2)
                HP_PICK_KERNEL(hp_squad_advance, isa)(outlook, squad, to, 2);
            HP_PICK_KERNEL(hp_squad_appraise, isa)(outlook, squad, layer_ends[layer]);
        }
        /* Less can go wrong in the last seconds, and there is time to mend it. */
        int kept = layer < LAYERS - 3 ? width : hp_maxi(width / 2, 1);
        count =
            select_nodes(beam, count, kept, (float)outlook->setup->scale, parents + beam->widest);
        if (count == 0) return;
        if (hp_drawing(outlook->scene)) draw_edges(outlook, parents, parents + beam->widest, count);
    }
    int index = 0;
    for (int layer = LAYERS - 1; layer >= 0; layer--, parents -= beam->widest) {
        for (int step = layer ? layer_ends[layer - 1] : 0; step < layer_ends[layer]; step++)
            best->moves[step] = parents[index].move;
        index = parents[index].parent;
    }
}
