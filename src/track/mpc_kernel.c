/* The matrices of an MPC. Nothing is summed across a block, and what is skipped as zero is decided
 * for all stages at once, so every vector width gives the same bytes. */
#include "math/wide.h"
#include "track/mpc_stage.h"

/* ---- HP_MPC_BLOCK doubles, in as many registers as they need ---- */

enum { PART_WIDTH = HP_WIDTH < 4 ? 2 : HP_WIDTH / 2, PARTS = HP_MPC_BLOCK / PART_WIDTH };
typedef double part __attribute__((vector_size(8 * PART_WIDTH)));
typedef struct block {
    part parts[PARTS];
} block;

#define EACH_PART _Pragma("GCC unroll 4") for (int k = 0; k < PARTS; k++)

HP_INLINE block load(const double *from) {
    block a;
    EACH_PART memcpy(&a.parts[k], from + k * PART_WIDTH, sizeof(part));
    return a;
}
HP_INLINE void store(double *to, block a) {
    EACH_PART memcpy(to + k * PART_WIDTH, &a.parts[k], sizeof(part));
}
HP_INLINE block splat(double value) {
    block a;
    EACH_PART a.parts[k] = value - (part){0};
    return a;
}
HP_INLINE block plus(block a, block b) {
    EACH_PART a.parts[k] += b.parts[k];
    return a;
}
HP_INLINE block minus(block a, block b) {
    EACH_PART a.parts[k] -= b.parts[k];
    return a;
}
HP_INLINE block times(block a, block b) {
    EACH_PART a.parts[k] *= b.parts[k];
    return a;
}
HP_INLINE block scaled(block a, double factor) { return times(a, splat(factor)); }
HP_INLINE block reciprocal(block a) {
    EACH_PART a.parts[k] = 1 / a.parts[k];
    return a;
}

/* ---- Discretising, with a stage in each slot ---- */

static int blocks_for(int count) { return (count + HP_MPC_BLOCK - 1) / HP_MPC_BLOCK; }

static bool has_slope(const hp_mpc_stages *stages, int row, int column) {
    typedef uint64_t part_bits __attribute__((vector_size(sizeof(part))));
    part_bits bits = {0};
    uint64_t any = 0;
    for (int b = 0; b < blocks_for(stages->count); b++) {
        block slopes = load(stages->blocks[b].slope[row][column]);
        EACH_PART bits |= (part_bits)slopes.parts[k];
    }
    for (int slot = 0; slot < PART_WIDTH; slot++) any |= bits[slot];
    return any << 1U; /* without the sign */
}

/* Powers and inverses of the slope are zero outside the transitive closure of its pattern. */
static void find_causes(hp_mpc_stages *stages) {
    unsigned reach[HP_MPC_STATES] = {0};
    bool has_grown = false;
    for (int i = 0; i < stages->states; i++) {
        reach[i] = stages->causes[i].mask;
        for (int j = 0; j < HP_STAGE_CONSTANT; j++)
            if (!(reach[i] >> j & 1U) && (i == j || has_slope(stages, i, j))) reach[i] |= 1U << j;
        has_grown |= reach[i] != stages->causes[i].mask;
    }
    if (!has_grown) return;
    for (int via = 0; via < stages->states; via++)
        for (int i = 0; i < stages->states; i++)
            if (reach[i] >> via & 1U) reach[i] |= reach[via];
    for (int i = 0; i < stages->states; i++) {
        struct hp_causes *causes = &stages->causes[i];
        causes->mask = reach[i];
        causes->count = causes->state_count = 0;
        for (int j = 0; j < HP_STAGE_CONSTANT; j++) {
            if (!(reach[i] >> j & 1U)) continue;
            causes->columns[causes->count++] = j;
            causes->state_count += j < HP_STAGE_INPUT;
        }
    }
}

typedef double stage_row[HP_STAGE_COLUMNS][HP_MPC_BLOCK];

HP_INLINE void subtract_entry(double *to, block factor, const double *from) {
    store(to, minus(load(to), times(factor, load(from))));
}

/* `causes` are those of `from`. */
HP_INLINE void subtract_row(stage_row to, block factor, stage_row from,
                            const struct hp_causes *causes) {
    for (int k = 0; k < causes->count; k++)
        subtract_entry(to[causes->columns[k]], factor, from[causes->columns[k]]);
    subtract_entry(to[HP_STAGE_CONSTANT], factor, from[HP_STAGE_CONSTANT]);
}

/* right becomes left⁻¹ right, by Gauss-Jordan. The diagonal dominates, so no rows are swapped. */
static void divide(const hp_mpc_stages *stages, stage_row *left, stage_row *right) {
    for (int j = stages->states - 1; j >= 0; j--) {
        const struct hp_causes *causes = &stages->causes[j];
        block inverse = reciprocal(load(left[j][j]));
        for (int k = 0; k < j; k++) store(left[j][k], times(load(left[j][k]), inverse));
#pragma GCC unroll 11
        for (int k = 0; k < HP_STAGE_COLUMNS; k++)
            store(right[j][k], times(load(right[j][k]), inverse));
        for (int i = 0; i < stages->states; i++) {
            if (i == j || !(stages->causes[i].mask >> j & 1U)) continue;
            block factor = load(left[i][j]);
            for (int k = 0; causes->columns[k] < j; k++)
                subtract_entry(left[i][causes->columns[k]], factor, left[j][causes->columns[k]]);
            subtract_row(right[i], factor, right[j], causes);
        }
    }
}

/* Lu takes Euler steps, which diverge at low speed, where the tyres settle within one step. The
 * Padé form exp(z) = 1 + (z - z²/6) / (1 - 2z/3 + z²/6) damps any mode, however fast. */
void HP_KERNEL(hp_mpc_discretise)(hp_mpc_stages *stages) {
    find_causes(stages);
    for (int b = 0; b < blocks_for(stages->count); b++) {
        stage_row *z = stages->blocks[b].slope, *next = stages->blocks[b].next;
        _Alignas(sizeof(block)) stage_row below[HP_MPC_STATES];
        for (int i = 0; i < stages->states; i++) {
            const struct hp_causes *causes = &stages->causes[i];

#pragma GCC unroll 11
            for (int k = 0; k < HP_STAGE_COLUMNS; k++) store(next[i][k], load(z[i][k]));
            for (int k = 0; k < causes->state_count; k++) {
                int j = causes->columns[k];
                subtract_row(next[i], scaled(load(z[i][j]), 1.0 / 6), z[j], &stages->causes[j]);
            }
            for (int k = 0; k < stages->states; k++)
                store(below[i][k], minus(scaled(load(z[i][k]), 1.0 / 3), load(next[i][k])));
            store(below[i][i], plus(load(below[i][i]), splat(1)));
        }
        divide(stages, below, next);
        for (int i = 0; i < stages->states; i++)
            store(next[i][i], plus(load(next[i][i]), splat(1)));
    }
}

/* ---- Condensing, with a variable in each slot ---- */

/* As many as the registers hold. */
enum { MOST_BLOCKS = PARTS > 2 ? 2 : 5 };
#define EACH_BLOCK(count) _Pragma("GCC unroll 5") for (int b = 0; b < (count); b++)

/* How much of a form can be other than zero after a stage. */
static int form_length(const hp_mpc_forms *forms, int stage) {
    return 1 + hp_mini((stage + 1) * forms->inputs, forms->variables);
}

/* `count` blocks of every state's form, from `at` on. With a constant count they stay in registers.
 */
HP_INLINE void predict_blocks(const hp_mpc_stages *stages, int stage, const double *const *sources,
                              int at, int count, double *next, int stride) {
    static const double constant_form[HP_MPC_BLOCK] = {1};
    const hp_stage_block *models = &stages->blocks[stage / HP_MPC_BLOCK];
    int slot = stage % HP_MPC_BLOCK;
    for (int i = 0; i < stages->states; i++) {
        const struct hp_causes *causes = &stages->causes[i];
        block sums[MOST_BLOCKS];
        EACH_BLOCK(count) sums[b] = splat(0);
        if (at == 0)
            sums[0] = scaled(load(constant_form), models->next[i][HP_STAGE_CONSTANT][slot]);
        for (int k = 0; k < causes->count; k++) {
            const double *source = sources[causes->columns[k]] + at;
            block factor = splat(models->next[i][causes->columns[k]][slot]);
            EACH_BLOCK(count)
            sums[b] = plus(sums[b], times(factor, load(source + b * HP_MPC_BLOCK)));
        }
        EACH_BLOCK(count) store(next + i * stride + at + b * HP_MPC_BLOCK, sums[b]);
    }
}

static void predict_stage(const hp_mpc_stages *stages, const hp_mpc_forms *forms, int stage,
                          const double *now, double *next) {
    int stride = forms->stride, length = form_length(forms, stage);
    const double *sources[HP_STAGE_CONSTANT] = {0};
    for (int j = 0; j < stages->states; j++) sources[j] = now + j * stride;
    for (int j = 0; j < forms->inputs; j++)
        sources[HP_STAGE_INPUT + j] = forms->acting + (stage * forms->inputs + j) * stride;
    for (int at = 0; at < length;) {
        int count = hp_mini(blocks_for(length - at), MOST_BLOCKS);
        if (count == 1) predict_blocks(stages, stage, sources, at, 1, next, stride);
        if (count == 2) predict_blocks(stages, stage, sources, at, 2, next, stride);
        if (count == 3) predict_blocks(stages, stage, sources, at, 3, next, stride);
        if (count == 4) predict_blocks(stages, stage, sources, at, 4, next, stride);
        if (count == 5) predict_blocks(stages, stage, sources, at, 5, next, stride);
        at += count * HP_MPC_BLOCK;
    }
}

/* The form of of_value * e + of_change * (e's change in the stage). */
HP_INLINE void set_residual(double *residual, const double *before, const double *after, int length,
                            double of_value, double of_change) {
    for (int at = 0; at < length; at += HP_MPC_BLOCK) {
        block value = load(after + at);
        store(residual + at,
              plus(scaled(value, of_value), scaled(minus(value, load(before + at)), of_change)));
    }
}

static void record_stage(const hp_mpc_forms *forms, const hp_mpc_problem *problem, int stage,
                         bool is_last, const double *now, const double *next) {
    int inputs = forms->inputs, stride = forms->stride, length = form_length(forms, stage);
    for (int i = 0; i < inputs; i++) {
        const hp_mpc_channel *channel = &problem->channels[i];
        const double *before = now + i * stride, *after = next + i * stride;
        double *residual = forms->residuals + 2 * (stage * inputs + i) * stride;
        set_residual(residual, before, after, length, 1, 0);
        set_residual(residual + stride, before, after, length, 0, channel->damping / forms->step);
        if (!is_last) continue;
        double root = sqrt(channel->look_ahead / forms->step);
        set_residual(forms->residuals + (2 * (stage + 1) * inputs + i) * stride, before, after,
                     length, root, root * channel->look_ahead / forms->step);
    }
    for (int i = 0; i < forms->limit_count; i++) {
        const double *form = next + problem->limits[i].state * stride;
        int row = stage * forms->limit_count + i;
        forms->limit_constants[row] = form[0];
        memcpy(forms->limit_rows + row * forms->variables, form + 1, sizeof(double) * (length - 1));
    }
}

/* Several rows at a time, so that their sums do not wait for each other. */
static void multiply_residuals(const hp_mpc_forms *forms, int count) {
    enum { ROWS = PARTS > 2 ? 2 : 4 };
    int stride = forms->stride;
    for (int row = 0; row <= forms->variables; row += ROWS) {
        /* A move does nothing to the stages before it. */
        int first = 2 * forms->inputs * (hp_maxi(row / 4 * 4 - 1, 0) / forms->inputs);
        for (int at = 0; at <= row; at += HP_MPC_BLOCK) {
            block sums[ROWS];
#pragma GCC unroll 4
            for (int i = 0; i < ROWS; i++) sums[i] = splat(0);
            for (int k = first; k < count; k++) {
                const double *residual = forms->residuals + k * stride;
                block values = load(residual + at);
#pragma GCC unroll 4
                for (int i = 0; i < ROWS; i++)
                    sums[i] = plus(sums[i], scaled(values, residual[row + i]));
            }
#pragma GCC unroll 4
            for (int i = 0; i < ROWS; i++)
                store(forms->products + (row + i) * stride + at, sums[i]);
        }
    }
}

void HP_KERNEL(hp_mpc_condense)(const hp_mpc_stages *stages, const hp_mpc_problem *problem,
                                const hp_mpc_forms *forms) {
    double *now = forms->now, *next = forms->next;
    memset(now, 0, sizeof(double) * forms->stride * stages->states);
    memset(next, 0, sizeof(double) * forms->stride * stages->states);
    for (int i = 0; i < stages->states; i++) now[i * forms->stride] = problem->start[i];
    for (int stage = 0; stage < stages->count; stage++) {
        predict_stage(stages, forms, stage, now, next);
        record_stage(forms, problem, stage, stage + 1 == stages->count, now, next);
        double *spare = now;
        now = next;
        next = spare;
    }
    multiply_residuals(forms, forms->inputs * (2 * stages->count + 1));
}
