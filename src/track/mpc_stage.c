#include "track/mpc_stage.h"

#include <string.h>

/* By forward differences. */
void hp_mpc_linearise(const hp_mpc_model *model, const hp_mpc_problem *problem, hp_mpc_point *point,
                      double step, const hp_mpc_stages *stages, int stage, double *nominal_input) {
    const double nudge = 0x1p-20;
    hp_stage_block *block = &stages->blocks[stage / HP_MPC_BLOCK];
    int slot = stage % HP_MPC_BLOCK;
    double state[HP_MPC_STATES] = {0}, rate[HP_MPC_STATES] = {0}, constant[HP_MPC_STATES];
    double nudged[HP_MPC_STATES][HP_MPC_STATES];
    model->nominal(problem->user, point, state, nominal_input);
    point->steer = nominal_input[HP_MPC_STEER];
    point->steer_tangent = tan(point->steer);
    model->rates(problem->user, point, state, rate);
    for (int j = model->passive_count; j < model->states; j++) {
        double value = state[j];
        state[j] += nudge;
        memset(nudged[j], 0, sizeof nudged[j]);
        model->rates(problem->user, point, state, nudged[j]);
        state[j] = value;
    }
    for (int i = 0; i < HP_MPC_STATES; i++) constant[i] = step * rate[i];
    for (int j = model->passive_count; j < model->states; j++) {
        double column[HP_MPC_STATES];
#pragma GCC unroll 8
        for (int i = 0; i < HP_MPC_STATES; i++) {
            column[i] = (nudged[j][i] - rate[i]) * (step / nudge);
            constant[i] -= column[i] * state[j];
        }
#pragma GCC unroll 8
        for (int i = 0; i < HP_MPC_STATES; i++) block->slope[i][j][slot] = column[i];
    }
    for (int i = 0; i < model->states; i++) block->slope[i][HP_STAGE_CONSTANT][slot] = constant[i];
    for (int i = 0; i < model->inputs; i++)
        block->slope[model->actuator[i]][HP_STAGE_INPUT + i][slot] =
            step / problem->channels[i].lag;
}
