/* Linked into the command, this has acados solve every problem of mpc-dynamic as well, and compares
 * the times and the first moves at exit. acados is handed the discrete stages, so its time is only
 * that of its QP solver, with condensing. Hairpin's includes making those stages. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "acados_c/ocp_qp_interface.h"

#define hp_mpc_step own_mpc_step
#include "track/mpc.c" /* for the inside of hp_mpc */
#undef hp_mpc_step

/* acados's state also holds the last inputs, for the dead time and for the cost of a change. */
enum { NU = HP_MPC_INPUTS, NX = HP_MPC_STATES + NU, LIMITS = HP_MPC_LIMITS, ONE = NU + NX };

/* An affine form in a stage's inputs and states. */
typedef struct form {
    double of[ONE + 1];
} form;

typedef struct peer {
    const char *name;
    ocp_qp_solver_t kind;
    int blocks; /* that partial condensing leaves, or 0 for all stages */
    ocp_qp_solver *solver;
    ocp_qp_out *out;
    double seconds, difference[NU];
    long failures;
} peer;

static peer peers[] = {
    {.name = "HPIPM, sparse", .kind = PARTIAL_CONDENSING_HPIPM},
    {.name = "HPIPM, in 5 blocks", .kind = PARTIAL_CONDENSING_HPIPM, .blocks = 5},
    {.name = "HPIPM, condensed", .kind = FULL_CONDENSING_HPIPM},
    {.name = "qpOASES, condensed", .kind = FULL_CONDENSING_QPOASES}};
static ocp_qp_in *qp;
static double own_seconds;
static long steps;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void report(void) {
    printf("%ld steps. Hairpin: %.1f µs\n", steps, 1e6 * own_seconds / steps);
    for (const peer *it = peers; it < peers + HP_COUNT(peers); it++)
        printf("%-19s %6.1f µs, %4.1f times; %ld failures; moves within %.0e rad and %.0e m/s²\n",
               it->name, 1e6 * it->seconds / steps, it->seconds / own_seconds, it->failures,
               it->difference[HP_MPC_STEER], it->difference[HP_MPC_DRIVE]);
}

static void create_peers(const hp_mpc *mpc) {
    if (mpc->model->states != HP_MPC_STATES || mpc->delay[HP_MPC_STEER] >= 1) {
        fputs("This needs mpc-dynamic, and a dead time of less than mpc.step.\n", stderr);
        exit(2);
    }
    ocp_qp_dims *dims = ocp_qp_dims_create(mpc->stage_count);
    for (int k = 0; k <= mpc->stage_count; k++) {
        int nu = k < mpc->moves ? NU : 0;
        d_ocp_qp_dim_set_nx(k, k ? NX : 0, dims); /* the start is folded into the constants */
        d_ocp_qp_dim_set_nu(k, nu, dims);
        d_ocp_qp_dim_set_nbu(k, nu, dims);
        d_ocp_qp_dim_set_ng(k, k ? nu : 0, dims);
        d_ocp_qp_dim_set_nbx(k, k ? LIMITS : 0, dims);
        d_ocp_qp_dim_set_nsbx(k, k ? LIMITS : 0, dims);
    }
    qp = ocp_qp_in_create(dims);
    for (peer *it = peers; it < peers + HP_COUNT(peers); it++) {
        ocp_qp_xcond_solver_config *config =
            ocp_qp_xcond_solver_config_create((ocp_qp_solver_plan_t){it->kind});
        ocp_qp_xcond_solver_dims *sizes =
            ocp_qp_xcond_solver_dims_create_from_ocp_qp_dims(config, dims);
        void *options = ocp_qp_xcond_solver_opts_create(config, sizes);
        if (it->blocks) ocp_qp_xcond_solver_opts_set(config, options, "cond_N", &it->blocks);
        ocp_qp_xcond_solver_opts_set(config, options, "warm_start", &(int){1});
        /* Far looser than its defaults, and still close enough for the same lap. */
        const char *const tolerances[] = {"tol_stat", "tol_eq", "tol_ineq", "tol_comp"};
        for (int i = 0; i < HP_COUNT(tolerances) && it->kind != FULL_CONDENSING_QPOASES; i++)
            ocp_qp_xcond_solver_opts_set(config, options, tolerances[i], &(double){1e-3});
        it->solver = ocp_qp_create(config, sizes, options);
        it->out = ocp_qp_out_create(dims);
    }
    atexit(report);
}

static form term(int index, double factor) {
    form made = {{0}};
    made.of[index] = factor;
    return made;
}

static form mix(double a, form x, double b, form y) {
    for (int i = 0; i <= ONE; i++) x.of[i] = a * x.of[i] + b * y.of[i];
    return x;
}

/* Adds weight * residual² / 2. */
static void add_cost(form cost[ONE], double weight, form residual) {
    for (int i = 0; i < ONE; i++) cost[i] = mix(1, cost[i], weight * residual.of[i], residual);
}

/* Some columns of some forms, as the matrix or vector that acados has under that name. */
static void set(int stage, char *name, const form *rows, int count, int first, int columns) {
    double values[ONE * ONE];
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < count; i++) values[j * count + i] = rows[i].of[first + j];
    d_ocp_qp_set(name, stage, values, qp);
}

static void set_limits(const hp_mpc_problem *problem, int stage, int nu) {
    int states[LIMITS], rows[LIMITS];
    double low[LIMITS], high[LIMITS], weights[LIMITS];
    for (int i = 0; i < LIMITS; i++) {
        states[i] = problem->limits[i].state;
        rows[i] = nu + i;
        low[i] = problem->limits[i].low;
        high[i] = problem->limits[i].high;
        weights[i] = problem->limits[i].weight;
    }
    d_ocp_qp_set("idxbx", stage, states, qp);
    d_ocp_qp_set("lbx", stage, low, qp);
    d_ocp_qp_set("ubx", stage, high, qp);
    d_ocp_qp_set("idxs", stage, rows, qp);
    d_ocp_qp_set("Zl", stage, weights, qp);
    d_ocp_qp_set("Zu", stage, weights, qp);
}

/* The costs and limits of add_channel, for one move. */
static void set_move(const hp_mpc *mpc, const hp_mpc_problem *problem, int move, double lead,
                     const double *last_nominal, form cost[ONE]) {
    form changes[NU];
    for (int i = 0; i < NU; i++) {
        const hp_mpc_channel *channel = &problem->channels[i];
        double nominal = nominal_input(mpc, channel, i, move);
        double before = move ? nominal_input(mpc, channel, i, move - 1) : last_nominal[i];
        form last = move ? term(NU + HP_MPC_STATES + i, 1)
                         : term(ONE, hp_clamp(channel->last, channel->low, channel->high));
        changes[i] = mix(1, term(i, 1), -1, last);
        add_cost(cost, hp_square(channel->pull), mix(1, term(i, 1), -1, term(ONE, nominal)));
        add_cost(cost, hp_square(channel->effort / mpc->step) / (move ? 1 : lead),
                 mix(1, changes[i], -1, term(ONE, nominal - before)));
    }
    d_ocp_qp_set("idxbu", move, (int[]){0, 1}, qp);
    d_ocp_qp_set("lbu", move, mpc->lower + move * NU, qp);
    d_ocp_qp_set("ubu", move, mpc->upper + move * NU, qp);
    if (move == 0) return;
    set(move, "D", changes, NU, 0, NU);
    set(move, "C", changes, NU, NU, NX);
    d_ocp_qp_set("lg", move, mpc->row_lower + (move - 1) * NU, qp);
    d_ocp_qp_set("ug", move, mpc->row_upper + (move - 1) * NU, qp);
}

static void set_stage(const hp_mpc *mpc, const hp_mpc_problem *problem, int k, form cost[ONE]) {
    const hp_stage_block *block = &mpc->stages.blocks[k / HP_MPC_BLOCK];
    form sources[HP_STAGE_COLUMNS], next[NX] = {0};
    for (int i = 0; i < HP_MPC_STATES; i++)
        sources[i] = k ? term(NU + i, 1) : term(ONE, problem->start[i]);
    for (int i = 0; i < NU; i++) {
        int last = NU + HP_MPC_STATES + i;
        form older =
            k ? term(last, mpc->delay[i]) : term(ONE, mpc->forms.acting[i * mpc->forms.stride]);
        next[HP_MPC_STATES + i] = term(k < mpc->moves ? i : last, 1);
        sources[HP_STAGE_INPUT + i] = mix(1 - mpc->delay[i], next[HP_MPC_STATES + i], 1, older);
    }
    sources[HP_STAGE_CONSTANT] = term(ONE, 1);
    for (int i = 0; i < HP_MPC_STATES; i++)
        for (int j = 0; j < HP_STAGE_COLUMNS; j++)
            next[i] = mix(1, next[i], block->next[i][j][k % HP_MPC_BLOCK], sources[j]);
    for (int i = 0; i < NU; i++) {
        const hp_mpc_channel *channel = &problem->channels[i];
        form rate = mix(1 / mpc->step, next[i], -1 / mpc->step, sources[i]);
        add_cost(cost, 1, next[i]);
        add_cost(cost, hp_square(channel->damping), rate);
        if (k + 1 == mpc->stage_count)
            add_cost(cost, channel->look_ahead / mpc->step,
                     mix(1, next[i], channel->look_ahead, rate));
    }
    set(k, "A", next, NX, NU, NX);
    set(k, "B", next, NX, 0, NU);
    set(k, "b", next, NX, ONE, 1);
    set(k, "R", cost, NU, 0, NU);
    set(k, "S", cost, NU, NU, NX);
    set(k, "r", cost, NU, ONE, 1);
    set(k, "Q", cost + NU, NX, NU, NX);
    set(k, "q", cost + NU, NX, ONE, 1);
    set_limits(problem, k + 1, k + 1 < mpc->moves ? NU : 0);
}

void hp_mpc_step(hp_mpc *mpc, const hp_mpc_problem *problem, const hp_tracking *tracking,
                 double *inputs) {
    double lead = (tracking->settings->pilot.control_period / mpc->step + 1) / 2;
    double last_nominal[NU];
    if (!qp) create_peers(mpc);
    for (int i = 0; i < NU; i++)
        last_nominal[i] = mpc->started ? mpc->last_nominal[i] : problem->channels[i].last;
    double began = cpu_seconds();
    own_mpc_step(mpc, problem, tracking, inputs);
    own_seconds += cpu_seconds() - began;
    steps++;
    for (int k = 0; k < mpc->stage_count; k++) {
        form cost[ONE] = {0};
        if (k < mpc->moves) set_move(mpc, problem, k, lead, last_nominal, cost);
        set_stage(mpc, problem, k, cost);
    }
    for (peer *it = peers; it < peers + HP_COUNT(peers); it++) {
        double move[NU];
        began = cpu_seconds();
        it->failures += ocp_qp_solve(it->solver, qp, it->out) != 0;
        it->seconds += cpu_seconds() - began;
        d_ocp_qp_sol_get_u(0, it->out, move);
        for (int i = 0; i < NU; i++)
            it->difference[i] = fmax(it->difference[i], fabs(move[i] - mpc->solution[i]));
    }
}
