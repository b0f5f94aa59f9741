/* The steps of an MPC's horizon, as linear models. */
#ifndef HP_TRACK_MPC_STAGE_H
#define HP_TRACK_MPC_STAGE_H

#include "math/isa.h"
#include "track/mpc.h"

/* A row holds the coefficients of the states, then of the inputs, then a constant. */
enum {
    HP_STAGE_INPUT = HP_MPC_STATES,
    HP_STAGE_CONSTANT = HP_STAGE_INPUT + HP_MPC_INPUTS,
    HP_STAGE_COLUMNS
};

/* The kernels work on this many doubles at a time, at every vector width. */
enum { HP_MPC_BLOCK = 8 };

/* Consecutive stages, side by side. */
typedef struct hp_stage_block {
    double slope[HP_MPC_STATES][HP_STAGE_COLUMNS][HP_MPC_BLOCK]; /* the rates, times the step */
    double next[HP_MPC_STATES][HP_STAGE_COLUMNS][HP_MPC_BLOCK];  /* the states after the step */
} hp_stage_block;

typedef struct hp_mpc_stages {
    int count, states;
    hp_stage_block *blocks;
    /* For each state, the states and inputs that have been seen to move it. They start as zeros. */
    struct hp_causes {
        unsigned mask;          /* a bit for each column */
        int count, state_count; /* the states come first */
        int columns[HP_STAGE_CONSTANT];
    } causes[HP_MPC_STATES];
} hp_mpc_stages;

/* Sets the slope of one stage, and gives the inputs that would follow the plan there. */
void hp_mpc_linearise(const hp_mpc_model *model, const hp_mpc_problem *problem, hp_mpc_point *point,
                      double step, const hp_mpc_stages *stages, int stage, double *nominal_input);

/* Sets `next` from `slope`. */
HP_DECLARE_KERNEL(void, hp_mpc_discretise, (hp_mpc_stages * stages));

/* Every predicted quantity is an affine form in the variables: a row that holds a constant and then
 * a coefficient for each variable, padded with zeros to `stride`. */
typedef struct hp_mpc_forms {
    int variables, inputs, limit_count;
    int stride; /* a multiple of HP_MPC_BLOCK */
    double step;
    double *acting;     /* each input during each stage; the caller sets these */
    double *now, *next; /* each state */
    double *residuals;  /* whose squares are the cost: two for each input and stage, and one more */
    /* The QP's rows for the states that have limits, after each stage, and their constants. */
    double *limit_rows, *limit_constants;
    double *products; /* the lower half of the residuals' Gram matrix, with `stride` rows */
} hp_mpc_forms;

/* Sets the limits' rows and constants, and `products`. */
HP_DECLARE_KERNEL(void, hp_mpc_condense,
                  (const hp_mpc_stages *stages, const hp_mpc_problem *problem,
                   const hp_mpc_forms *forms));

#endif
