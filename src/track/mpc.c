/* The variables are the inputs, step by step. A steering input acts only after the dead time, so
 * the horizon is longer by that much, and begins with commands already sent. */
#include "track/mpc.h"

#include <string.h>

#include "math/qp.h"
#include "track/mpc_stage.h"

struct hp_mpc {
    const hp_mpc_model *model;
    int moves, stage_count, variables, rows;
    double step;
    double delay[HP_MPC_INPUTS]; /* in steps */
    bool started;
    double last_nominal[HP_MPC_INPUTS]; /* kept, so that a change of plan is passed on at once */
    hp_mpc_stages stages;
    double *nominal_inputs; /* HP_MPC_INPUTS for each stage */
    hp_mpc_forms forms;
    double *hessian, *gradient, *lower, *upper, *matrix, *row_lower, *row_upper, *weight, *solution;
    signed char *active;
    hp_qp_solver *solver;
};

/* Rows of the QP: first the rate of each input after its first move, then the limits. */
static int rate_rows(const hp_mpc *mpc) { return mpc->variables - mpc->model->inputs; }

/* Zeroed, and aligned so that no block of a kernel straddles two cache lines. */
static void *new_blocks(hp_arena *arena, size_t bytes) {
    const size_t line = sizeof(double) * HP_MPC_BLOCK;
    char *memory = HP_NEW(arena, char, bytes + line);
    return memory ? memory + line - (uintptr_t)memory % line : NULL;
}

static void create_forms(hp_mpc *mpc, hp_arena *arena) {
    const hp_mpc_model *model = mpc->model;
    int stride = (mpc->variables / HP_MPC_BLOCK + 1) * HP_MPC_BLOCK;
    size_t form = sizeof(double) * stride;
    hp_mpc_forms *forms = &mpc->forms;
    *forms = (hp_mpc_forms){.variables = mpc->variables,
                            .inputs = model->inputs,
                            .limit_count = model->limit_count,
                            .stride = stride,
                            .step = mpc->step};
    forms->acting = new_blocks(arena, form * model->inputs * mpc->stage_count);
    forms->now = new_blocks(arena, form * model->states);
    forms->next = new_blocks(arena, form * model->states);
    forms->residuals = new_blocks(arena, form * model->inputs * (2 * mpc->stage_count + 1));
    forms->limit_constants = HP_NEW(arena, double, (model->limit_count * mpc->stage_count));
    forms->products = new_blocks(arena, form * stride);
}

/* The input that acts during a stage may lie between two moves, or be a command already sent. With
 * no log, this sets the moves' shares, which never change; with one, the constants. */
static void set_acting_inputs(const hp_mpc *mpc, const hp_steer_log *sent) {
    int inputs = mpc->model->inputs;
    for (int input = 0; input < inputs; input++) {
        int whole = (int)mpc->delay[input];
        double part = mpc->delay[input] - whole;
        for (int stage = 0; stage < (sent ? whole + 1 : mpc->stage_count); stage++) {
            double *form = mpc->forms.acting + (stage * inputs + input) * mpc->forms.stride;
            form[0] = 0;
            for (int older = 0; older < 2; older++) {
                int move = hp_mini(stage - whole - older, mpc->moves - 1);
                double share = older ? part : 1 - part;
                if (move >= 0 && !sent) form[1 + move * inputs + input] += share;
                if (move < 0 && sent)
                    form[0] += share * hp_steer_log_at(sent, -(move + 0.5) * mpc->step);
            }
        }
    }
}

hp_mpc *hp_mpc_create(const hp_mpc_model *model, const hp_tracker_def *def, hp_arena *arena) {
    const hp_mpc_settings *settings = &def->settings->mpc;
    hp_mpc mpc = {.model = model, .moves = settings->steps};
    mpc.step = hp_max(settings->step, def->settings->pilot.control_period);
    mpc.delay[HP_MPC_STEER] = def->vehicle->steer_dead_time / mpc.step;
    mpc.stage_count = mpc.moves + (int)ceil(mpc.delay[HP_MPC_STEER] - 1e-9);
    int n = mpc.variables = mpc.moves * model->inputs;
    int soft_rows = model->limit_count * mpc.stage_count;
    mpc.rows = rate_rows(&mpc) + soft_rows;
    mpc.stages = (hp_mpc_stages){.count = mpc.stage_count, .states = model->states};
    mpc.stages.blocks = new_blocks(
        arena, sizeof(hp_stage_block) * ((mpc.stage_count + HP_MPC_BLOCK - 1) / HP_MPC_BLOCK));
    mpc.nominal_inputs = HP_NEW(arena, double, (HP_MPC_INPUTS * mpc.stage_count));
    create_forms(&mpc, arena);
    mpc.hessian = HP_NEW(arena, double, (n * n));
    mpc.matrix = HP_NEW(arena, double, (n * mpc.rows));
    double **of_variables[] = {&mpc.gradient, &mpc.lower, &mpc.upper, &mpc.solution};
    double **of_rows[] = {&mpc.row_lower, &mpc.row_upper, &mpc.weight};
    for (int i = 0; i < HP_COUNT(of_variables); i++) *of_variables[i] = HP_NEW(arena, double, n);
    for (int i = 0; i < HP_COUNT(of_rows); i++) *of_rows[i] = HP_NEW(arena, double, mpc.rows);
    mpc.active = HP_NEW(arena, signed char, n + mpc.rows);
    mpc.solver = hp_qp_create(arena, n, mpc.rows, soft_rows);
    if (arena->failed) return NULL;
    for (int row = 0; row < rate_rows(&mpc); row++) {
        mpc.matrix[row * n + row] = -1;
        mpc.matrix[row * n + row + model->inputs] = 1;
    }
    mpc.forms.limit_rows = mpc.matrix + rate_rows(&mpc) * n;
    set_acting_inputs(&mpc, NULL);
    return HP_COPY(arena, hp_mpc, &mpc, 1);
}

/* The shape of the path is read from beside the vehicle, and the speed from when it is due. */
static void build_stages(hp_mpc *mpc, const hp_mpc_problem *problem, const hp_tracking *tracking) {
    const hp_deviation *off = &tracking->deviation;
    double before = off->due.speed, excess = tracking->state->speed - before;
    double fading = 1 - hp_lag_fraction(1, mpc->step);
    double path_time = off->nearest.time, path_speed = off->nearest.speed;
    for (int k = 0; k < mpc->stage_count; k++) {
        double after =
            hp_trajectory_motion_at(tracking->trajectory, off->due.time + (k + 1) * mpc->step)
                .speed;
        hp_mpc_point point = {.speed = (before + after) / 2, .accel = (after - before) / mpc->step};
        point.likely_speed = hp_max(point.speed + excess, 0);
        double path_step =
            hp_min((point.likely_speed + 0.5) / (fabs(path_speed) + 0.5), 2) * mpc->step;
        hp_motion beside = hp_trajectory_motion_at(tracking->trajectory, path_time + path_step / 2);
        point.curvature = beside.curvature;
        point.course = hp_unit((hp_point){1, tracking->vehicle->rear_axle * beside.curvature});
        hp_mpc_linearise(mpc->model, problem, &point, mpc->step, &mpc->stages, k,
                         mpc->nominal_inputs + k * HP_MPC_INPUTS);
        before = after;
        excess *= fading;
        path_time += path_step;
        path_speed = beside.speed;
    }
}

static void condense(hp_mpc *mpc, const hp_mpc_problem *problem, const hp_tracking *tracking) {
    const hp_mpc_forms *forms = &mpc->forms;
    hp_isa isa = hp_isa_choose((hp_isa)tracking->settings->pilot.vector);
    int n = mpc->variables, limits = mpc->model->limit_count;
    set_acting_inputs(mpc, tracking->sent);
    HP_PICK_KERNEL(hp_mpc_discretise, isa)(&mpc->stages);
    HP_PICK_KERNEL(hp_mpc_condense, isa)(&mpc->stages, problem, forms);
    for (int i = 0; i < n; i++) {
        const double *products = forms->products + (1 + i) * forms->stride;
        mpc->gradient[i] = products[0];
        memcpy(mpc->hessian + i * n, products + 1, sizeof(double) * (i + 1));
    }
    for (int stage = 0; stage < mpc->stage_count; stage++) {
        for (int i = 0; i < limits; i++) {
            const hp_mpc_limit *limit = &problem->limits[i];
            double constant = forms->limit_constants[stage * limits + i];
            int row = rate_rows(mpc) + stage * limits + i;
            mpc->row_lower[row] = limit->low - constant;
            mpc->row_upper[row] = limit->high - constant;
            mpc->weight[row] = limit->weight;
        }
    }
}

/* The input that follows the plan, sent early by its dead time and lag. */
static double nominal_input(const hp_mpc *mpc, const hp_mpc_channel *channel, int input,
                            double move) {
    double at = hp_min(move + mpc->delay[input] + channel->lag / mpc->step, mpc->stage_count - 1);
    int stage = hp_clampi((int)at, 0, mpc->stage_count - 2);
    const double *nominal = mpc->nominal_inputs + stage * HP_MPC_INPUTS + input;
    return hp_lerp(nominal[0], nominal[HP_MPC_INPUTS], at - stage);
}

/* The cost and limits of one input. The last command is `lead` steps before the first move. */
static void add_channel(hp_mpc *mpc, const hp_mpc_channel *channel, int input, double lead) {
    int n = mpc->variables, inputs = mpc->model->inputs;
    double pull = hp_square(channel->pull), before = mpc->last_nominal[input];
    for (int move = 0; move < mpc->moves; move++) {
        int i = move * inputs + input, earlier = i - inputs;
        double span = move ? 1 : lead, most = channel->max_rate * span * mpc->step;
        double nominal = nominal_input(mpc, channel, input, move), change = nominal - before;
        double weight = hp_square(channel->effort / mpc->step) / span;
        before = nominal;
        mpc->hessian[i * n + i] += weight + pull;
        mpc->gradient[i] -= weight * change + pull * nominal;
        mpc->lower[i] = channel->low;
        mpc->upper[i] = channel->high;
        if (move == 0) {
            double last = hp_clamp(channel->last, channel->low, channel->high);
            mpc->gradient[i] -= weight * last;
            mpc->lower[i] = hp_max(channel->low, last - most);
            mpc->upper[i] = hp_min(channel->high, last + most);
        } else {
            mpc->hessian[earlier * n + earlier] += weight;
            mpc->hessian[i * n + earlier] -= weight;
            mpc->gradient[earlier] += weight * change;
            mpc->row_lower[earlier] = -most;
            mpc->row_upper[earlier] = most;
        }
    }
}

void hp_mpc_step(hp_mpc *mpc, const hp_mpc_problem *problem, const hp_tracking *tracking,
                 double *inputs) {
    /* A command stands for the middle of its period, and a move for the middle of its step. */
    double period = tracking->settings->pilot.control_period / mpc->step, lead = (period + 1) / 2;
    for (int i = 0; i < mpc->model->inputs && !mpc->started; i++)
        mpc->last_nominal[i] = problem->channels[i].last;
    mpc->started = true;
    build_stages(mpc, problem, tracking);
    condense(mpc, problem, tracking);
    for (int i = 0; i < mpc->model->inputs; i++) add_channel(mpc, &problem->channels[i], i, lead);
    hp_qp qp = {mpc->variables,
                mpc->rows,
                mpc->hessian,
                mpc->gradient,
                mpc->lower,
                mpc->upper,
                mpc->matrix,
                mpc->row_lower,
                mpc->row_upper,
                mpc->weight,
                tracking->settings->mpc.max_iterations,
                mpc->active};
    hp_qp_status status = hp_qp_solve(mpc->solver, &qp, mpc->solution).status;
    tracking->status->solver_failures += status != HP_QP_SOLVED;
    for (int i = 0; i < mpc->model->inputs; i++) {
        const hp_mpc_channel *channel = &problem->channels[i];
        /* An unfinished solve still points the right way, and the next one carries it on. */
        bool usable = status == HP_QP_SOLVED || status == HP_QP_ITERATION_LIMIT;
        double correction = usable ? mpc->solution[i] - nominal_input(mpc, channel, i, 0) : 0;
        correction = hp_lerp(channel->last - mpc->last_nominal[i], correction, period / lead);
        mpc->last_nominal[i] = nominal_input(mpc, channel, i, period - lead);
        double most = channel->max_rate * period * mpc->step;
        inputs[i] =
            hp_clamp(mpc->last_nominal[i] + correction, channel->last - most, channel->last + most);
    }
}

hp_mpc_channel hp_mpc_steering(const hp_tracking *tracking, double lag, double settle_time) {
    const hp_vehicle *vehicle = tracking->vehicle;
    double speed = tracking->state->speed;
    /* Lateral acceleration for each radian, so that the loop is as quick at any speed. */
    double gain =
        (hp_square(speed) + hp_square(vehicle->length)) / hp_effective_wheelbase(vehicle, speed);
    double time = settle_time + 0.25 * (vehicle->steer_dead_time + vehicle->steer_lag);
    return (hp_mpc_channel){.last = tracking->last.steer,
                            .low = -vehicle->max_steer,
                            .high = vehicle->max_steer,
                            .max_rate = vehicle->max_steer_rate,
                            .lag = lag,
                            .damping = 1.5 * time,
                            .effort = gain * time * time * time,
                            .pull = 0.3 * gain * time * time,
                            .look_ahead = 2 * time};
}

double hp_mpc_lateral_error(const hp_tracking *tracking) {
    const hp_vehicle *vehicle = tracking->vehicle;
    double most = hp_min(2 * tracking->settings->mpc.max_lateral_error * hp_vehicle_scale(vehicle),
                         0.25 * fabs(tracking->state->speed) + 0.03 * vehicle->length);
    return hp_clamp(tracking->deviation.lateral, -most, most);
}
