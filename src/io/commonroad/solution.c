#include <string.h>

#include "io/commonroad.h"
#include "math/geometry.h"
#include "sim/run.h"

/* In whole numbers, since printf's decimal point follows the locale. */
static void write_number(FILE *file, const char *name, double value) {
    long long billionths = llround(fabs(value) * 1e9);
    fprintf(file, "<%s>%s%lld.%09lld</%s>", name, value < 0 ? "-" : "", billionths / 1000000000,
            billionths % 1000000000, name);
}

hp_status hp_write_solution(FILE *file, const void *finished, hp_error *error) {
    const hp_run *run = finished;
    const hp_scenario *scenario = run->scenario;
    (void)error;
    /* CommonRoad knows three vehicles. Any other is judged as its default. */
    int type = 2;
    if (strcmp(run->config.vehicle.name, "escort") == 0) type = 1;
    if (strcmp(run->config.vehicle.name, "vanagon") == 0) type = 3;
    fprintf(file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CommonRoadSolution "
            "benchmark_id=\"KS%d:SM1:%s:%s\">\n  <ksTrajectory planningProblem=\"%lld\">\n",
            type, scenario->commonroad.benchmark_id, scenario->commonroad.version,
            (long long)scenario->commonroad.problem_id);
    for (int i = 0; i < run->solution_count; i++) {
        const hp_state *state = &run->solution[i];
        fputs("    <ksState>", file);
        write_number(file, "x", state->x);
        write_number(file, "y", state->y);
        write_number(file, "steeringAngle", state->steer);
        write_number(file, "velocity", state->speed);
        write_number(file, "orientation", i ? hp_wrap_angle(state->yaw) : state->yaw);
        fprintf(file, "<time>%lld</time></ksState>\n",
                llround(state->time / scenario->commonroad.time_step));
    }
    fputs("  </ksTrajectory>\n</CommonRoadSolution>\n", file);
    return HP_OK;
}
