/* prediction FILE...: the error of lane prediction on recorded traffic, beside constant velocity.
 * A pilot that sees only the present rides along a run of each file, and what it predicts is
 * compared with the recording. `make prediction-error` gives it the NGSIM files. */
#include <stdio.h>

#include "pilot/pilot.h"
#include "sim/run.h"
#include "sim/traffic.h"

static const double HORIZONS[] = {1, 3}; /* s */

enum { CONSTANT, LIKELIEST, NEAREST, METHODS };
static const char *const METHOD_NAMES[] = {"constant velocity", "lane, likeliest future",
                                           "lane, nearest future"};

typedef struct tally {
    int count;
    struct {
        double total, along, across; /* sums of errors, m */
    } errors[METHODS];
} tally;

static bool recorded_pose(const hp_recorded_actor *actor, double time, hp_obstacle_pose *pose) {
    for (int i = 0; i < actor->pose_count; i++) {
        *pose = actor->poses[i];
        if (fabs(pose->time - time) < 1e-6) return true;
    }
    return false;
}

static void add_actor(tally *sums, const hp_prediction *prediction, const hp_recorded_actor *actor,
                      double horizon) {
    hp_obstacle_pose now, then;
    if (!recorded_pose(actor, prediction->time, &now) ||
        !recorded_pose(actor, prediction->time + horizon, &then))
        return;
    hp_frame truth = hp_frame_at(then.x, then.y, then.yaw);
    hp_point guesses[METHODS] = {
        hp_moved((hp_point){now.x, now.y}, hp_direction(now.yaw), now.speed * horizon)};
    double likeliest = 0, nearest = INFINITY;
    for (int i = 0; i < prediction->total; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        if (forecast->obstacle.id != actor->id) continue;
        /* One that is wrongly taken to leave is charged from where it was last. */
        int step = hp_mini((int)lround(horizon / HP_STEP), forecast->last);
        hp_point at = hp_forecast_world_box(prediction, forecast, step).frame.origin;
        if (forecast->probability > likeliest) guesses[LIKELIEST] = at;
        if (hp_distance(at, truth.origin) < nearest) guesses[NEAREST] = at;
        likeliest = hp_max(likeliest, forecast->probability);
        nearest = hp_min(nearest, hp_distance(at, truth.origin));
    }
    if (likeliest == 0) return; /* out of the vehicle's reach */
    sums->count++;
    for (int i = 0; i < METHODS; i++) {
        hp_point error = hp_to_frame(&truth, guesses[i]);
        sums->errors[i].total += hp_norm(error);
        sums->errors[i].along += fabs(error.x);
        sums->errors[i].across += fabs(error.y);
    }
}

static hp_status ride_along(const hp_run *run, tally *tallies, hp_error *error) {
    const hp_run_config *config = &run->config;
    hp_pilot_def def = {.map = run->map, .mission = config->mission, .planner = "reference"};
    hp_pilot *pilot = NULL;
    if (run->solution_count < 2) return HP_OK;
    hp_status status = hp_pilot_create(&def, &pilot, error);
    hp_arena arena = hp_arena_make(NULL);
    hp_ego_view ego = {run->solution, &config->vehicle, {0, 0}};
    hp_traffic *traffic = hp_traffic_create(run->scenario, &ego, 0, &arena);
    for (int i = 0; i < run->solution_count && traffic && pilot; i++) {
        ego.state = &run->solution[i];
        hp_traffic_step(traffic, &ego);
        hp_obstacle *obstacles = NULL;
        int count = hp_traffic_perceive(traffic, false, &obstacles);
        hp_pilot_plan(pilot, ego.state, obstacles, count);
        for (int k = 0; k < run->scenario->recorded_count; k++)
            for (int h = 0; h < HP_COUNT(HORIZONS); h++)
                add_actor(&tallies[h], hp_pilot_prediction(pilot), &run->scenario->recorded[k],
                          HORIZONS[h]);
    }
    hp_arena_release(&arena);
    hp_pilot_destroy(pilot);
    return status;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        puts("prediction: no scenarios given; `make prediction-error` gives them");
        return 0;
    }
    tally tallies[HP_COUNT(HORIZONS)] = {0};
    for (int i = 1; i < argc; i++) {
        hp_scenario *scenario = NULL;
        hp_run *run = NULL;
        hp_error error;
        bool done = hp_scenario_load(argv[i], NULL, &scenario, &error) == HP_OK &&
                    hp_run_create(scenario, &(hp_run_options){.skip_traffic = true}, &run,
                                  &error) == HP_OK &&
                    ride_along(run, tallies, &error) == HP_OK;
        hp_run_destroy(run);
        hp_scenario_destroy(scenario);
        if (!done) return puts(error.message), 1;
    }
    for (int h = 0; h < HP_COUNT(HORIZONS); h++) {
        const tally *sums = &tallies[h];
        printf("Mean error at %g s, over %d predictions in %d files, m\n", HORIZONS[h], sums->count,
               argc - 1);
        for (int i = 0; i < METHODS; i++)
            printf("  %-23s %.2f (%.2f along, %.2f across)\n", METHOD_NAMES[i],
                   sums->errors[i].total / sums->count, sums->errors[i].along / sums->count,
                   sums->errors[i].across / sums->count);
    }
    return 0;
}
