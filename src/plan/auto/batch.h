/* A rollout batch: candidates that are driven together, one in each slot of a vector. */
#ifndef HP_PLAN_AUTO_BATCH_H
#define HP_PLAN_AUTO_BATCH_H

#include "plan/auto/context.h"
#include "plan/auto/costs/costs.h"

enum { HP_BATCH_SIZE = 32 };

/* A motion primitive: what a candidate does for a while. */
typedef struct hp_primitive {
    float accel;     /* to hold; or, with `driven`, to add to the driver model's */
    float driven;    /* 1 for the driver model to cruise, follow and stop, else 0 */
    float offset;    /* to steer for */
    float bandwidth; /* of that steering, rad/s */
    float urgent;    /* 1 to allow more acceleration and jerk than is comfortable, else 0 */
} hp_primitive;

/* A lane change takes about 4.5 s, 2.5 s and 1.5 s with these bandwidths. */
#define HP_GENTLE 1.1F
#define HP_BRISK 2.0F
#define HP_SHARP 3.2F

/* primitives[k] holds from step k to the next. */
typedef struct hp_control_sequence {
    hp_primitive primitives[HP_AUTO_STEPS];
} hp_control_sequence;

/* The fields of a slot. Those before HP_STATE_FIELDS are a candidate's state. */
enum {
    HP_X, /* of the rear axle */
    HP_Y,
    HP_COS,
    HP_SIN,
    HP_CURVATURE,
    HP_SPEED,
    HP_ACCEL,
    HP_S, /* of the centre */
    HP_D,
    HP_HEADING_ERROR, /* the sine of the angle from the line's way to the centre's */
    HP_STEER,         /* the curvature that follows the line here */
    HP_STEER_SLOPE,   /* its change for each metre */
    HP_LEFTMOST,      /* the bounds of the steering's aim */
    HP_RIGHTMOST,
    HP_NEEDS_EXACT_EDGES, /* above 0 where the rows' edges are too rough to trust */
    HP_DRIVER_ACCEL,      /* what the driver model would do next */
    HP_LAST_OFFSET,       /* that the step before steered for */
    HP_LASTING_COST,      /* the part of the last step's cost that is likely to go on, a second */
    HP_SHORTFALL,         /* the share of the wanted speed that it is likely to go on lacking */
    HP_NEEDED_DECEL,      /* the braking that the way ahead calls for, m/s² */
    HP_GOAL_MISS,         /* the nearest that it has come to the goal: 1 or less is inside */
    HP_COST_SO_FAR,       /* without the failures */
    HP_WORST,             /* the worst so far of each failure: HP_FAILURE_COUNT fields */
    HP_STATE_FIELDS = HP_WORST + HP_FAILURE_COUNT,
    HP_HELD_ACCEL = HP_STATE_FIELDS, /* the fields of hp_primitive */
    HP_DRIVEN,
    HP_OFFSET,
    HP_BANDWIDTH,
    HP_URGENT,
    HP_FAILURE_COST, /* the sum of the worsts */
    HP_TOTAL_COST,   /* all costs so far, and an estimate of those to come */
    HP_SLOT_FIELDS
};

typedef struct hp_rollout_state {
    float fields[HP_STATE_FIELDS];
} hp_rollout_state;

/* Each cost's own part of HP_TOTAL_COST. */
typedef struct hp_cost_totals {
    float slots[HP_COST_COUNT][HP_BATCH_SIZE];
} hp_cost_totals;

/* Every slot must hold a copy of some candidate, up to a multiple of HP_MAX_WIDTH. */
typedef struct hp_batch {
    float fields[HP_SLOT_FIELDS][HP_BATCH_SIZE];
    int count;
    int work; /* what its steps have taken, in the units of math/work.h; the caller resets it */
    hp_cost_totals *totals; /* NULL unless they are wanted */
} hp_batch;

/* Completes the states at the start, from the fields up to HP_D. Gives the edges' clearance. */
HP_DECLARE_KERNEL(float, hp_batch_begin, (const hp_context *context, hp_batch *batch));

/* Drives `stride` steps, to the step `to`. */
HP_DECLARE_KERNEL(void, hp_batch_advance,
                  (const hp_context *context, hp_batch *batch, int to, int stride));

/* Fills HP_FAILURE_COST and HP_TOTAL_COST, for states at that step. */
HP_DECLARE_KERNEL(void, hp_batch_total, (const hp_context *context, hp_batch *batch, int step));

static inline void hp_batch_order(hp_batch *batch, int slot, hp_primitive primitive) {
    batch->fields[HP_HELD_ACCEL][slot] = primitive.accel;
    batch->fields[HP_DRIVEN][slot] = primitive.driven;
    batch->fields[HP_OFFSET][slot] = primitive.offset;
    batch->fields[HP_BANDWIDTH][slot] = primitive.bandwidth;
    batch->fields[HP_URGENT][slot] = primitive.urgent;
}

static inline hp_primitive hp_batch_primitive(const hp_batch *batch, int slot) {
    return (hp_primitive){batch->fields[HP_HELD_ACCEL][slot], batch->fields[HP_DRIVEN][slot],
                          batch->fields[HP_OFFSET][slot], batch->fields[HP_BANDWIDTH][slot],
                          batch->fields[HP_URGENT][slot]};
}

/* The first `slots` of them, in whole vectors. */
static inline void hp_batch_fill(hp_batch *batch, const hp_rollout_state *state, int slots) {
    for (int first = 0; first < slots; first += HP_MAX_WIDTH)
        for (int field = 0; field < HP_STATE_FIELDS; field++) {
            float value = state->fields[field];
            for (int slot = 0; slot < HP_MAX_WIDTH; slot++)
                batch->fields[field][first + slot] = value;
        }
}

static inline void hp_batch_take(const hp_batch *batch, int slot, hp_rollout_state *state) {
    for (int field = 0; field < HP_STATE_FIELDS; field++)
        state->fields[field] = batch->fields[field][slot];
}

#endif
