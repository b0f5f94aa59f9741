/* The commands `drive` and `replay`. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "io/output.h"
#include "io/pilot_log.h"
#include "math/scalar.h"
#include "report/report.h"

static void print_safety(const hp_summary *s) {
    if (isfinite(s->min_clearance)) {
        printf("  clearance      %.2f m at least", s->min_clearance);
        if (isfinite(s->min_ttc)) printf(", time to collision %.1f s", s->min_ttc);
        putchar('\n');
    }
    int kinds = 0;
    for (hp_violation kind = 0; kind < HP_VIOLATION_KINDS; kind++)
        if (s->violations[kind])
            printf("%s%s: %d", kinds++ ? ", " : "  violations     ", hp_violation_event(kind),
                   s->violations[kind]);
    if (kinds) putchar('\n');
}

static void print_human(const hp_human_summary *human) {
    if (!isfinite(human->duration)) return;
    printf("  the human      drove %.1f m in %.1f s", human->distance, human->duration);
    if (isfinite(human->progress_ratio))
        printf("; the vehicle made %.0f%% of that progress", 100 * human->progress_ratio);
    if (isfinite(human->min_clearance))
        printf("\n                 kept %.2f m clear at least", human->min_clearance);
    printf("\n                 %.1f ahead, %.1f braking, %.1f sideways, m/s² max\n",
           human->max_accel, human->max_decel, human->max_lateral_accel);
}

static void print_summary(const hp_summary *s) {
    printf("%s: %s (%s)\n", s->scenario, hp_outcome_name((int)s->outcome), s->reason);
    printf("  set-up         %s, %s, %s, %s plant, %s prediction\n", s->planner, s->tracker,
           s->vehicle, s->plant, s->prediction);
    if (s->cycles == 0) return;
    printf("  drove          %.1f m in %.1f s, at up to %.1f m/s, with %d lane change%s\n",
           s->distance, s->duration, s->max_speed, s->lane_changes,
           s->lane_changes == 1 ? "" : "s");
    print_safety(s);
    printf("  lateral error  %.3f m rms, %.3f m max, from the %s\n", s->lateral_error_rms,
           s->lateral_error_max, s->lateral_error_from);
    printf("  acceleration   %.1f ahead, %.1f braking, %.1f sideways, m/s² max\n", s->max_accel,
           s->max_decel, s->max_lateral_accel);
    print_human(&s->human);
    printf("  planning       %.2f ms mean, %.2f ms p99; %d of %d cycles fell back\n",
           s->plan_ms.mean, s->plan_ms.p99, s->fallback_cycles, s->cycles);
    printf("  control        %.3f ms mean, %.3f ms p99\n", s->control_ms.mean, s->control_ms.p99);
}

static int finish(const hp_run *run, const char *out, const char *svg, bool json) {
    hp_error error;
    if (out && hp_run_write(run, out, HP_WRITE_ALL, &error) != HP_OK)
        return cli_fail("%s", error.message);
    if (svg && hp_write_file(svg, hp_write_svg, run, &error) != HP_OK)
        return cli_fail("%s", error.message);
    for (int i = 0; i < run->event_count; i++)
        if (strcmp(run->events[i].kind, "line moved") == 0)
            fprintf(stderr, "hairpin: warning: %s\n", run->events[i].reason);
    if (json) {
        puts(hp_run_summary_json(run));
    } else {
        print_summary(&run->summary);
        char *report = out ? hp_join_path(out, "report.html") : NULL;
        printf("  report         %s\n", report ? report : "none written; add --out DIR");
        free(report);
    }
    return cli_status_of(hp_run_outcome(run));
}

static int run_command(const cli_command *command, int argc, char **argv) {
    cli_run_options shared = {0};
    const char *out = NULL;
    const char *svg = NULL;
    bool json = false;
    const cli_option options[] = {
        {"out", "DIR", "Write the results and the report here", cli_read_text, (void *)&out, NULL},
        {"svg", "FILE", "Write a still picture of the run", cli_read_text, (void *)&svg, NULL},
        {"log", "FILE", "Write the pilot's log, for 'hairpin replay'", cli_read_text,
         (void *)&shared.run.log, NULL},
        {"json", NULL, "Print summary.json", cli_read_flag, &json, NULL},
    };
    cli_arguments arguments;
    if (!cli_parse(command, argc, argv, options, HP_COUNT(options), cli_list_run_options(&shared),
                   &arguments))
        return arguments.status;
    if (svg && hp_is_same_file(svg, arguments.inputs[0]))
        return cli_fail("%s: the picture would replace this input; choose another name", svg);

    if (command == &cli_replay && !hp_is_pilot_log(arguments.inputs[0]))
        return cli_fail("%s: %s", arguments.inputs[0],
                        access(arguments.inputs[0], R_OK)
                            ? strerror(errno)
                            : "is not a pilot's log; 'hairpin drive --log FILE' writes one");

    hp_scenario *scenario = cli_load(arguments.inputs[0], &shared.load);
    if (!scenario) return CLI_BAD_INPUT;
    shared.run.skip_traffic = !out && !svg;
    hp_run *run = NULL;
    hp_error error;
    int status = hp_run_create(scenario, &shared.run, &run, &error) == HP_OK
                     ? finish(run, out, svg, json)
                     : cli_fail("%s", error.message);
    hp_run_destroy(run);
    hp_scenario_destroy(scenario);
    return status;
}

static int drive(int argc, char **argv) { return run_command(&cli_drive, argc, argv); }
static int replay(int argc, char **argv) { return run_command(&cli_replay, argc, argv); }

const cli_command cli_drive = {
    .name = "drive",
    .usage = "INPUT [OPTIONS]",
    .summary = "Drive one scenario in closed loop",
    .details = "INPUT is a CommonRoad .xml, a scenario .yaml, a .csv path or track; or, with\n"
               "--start and --goal, a road map (OpenDRIVE .xodr, Lanelet2 .osm, SUMO .net.xml)\n"
               "or a grid map (ROS .yaml, Moving AI .map).\n"
               "Exit status: 0, goal reached; 1, goal not reached; 2, bad usage or input.\n\n"
               "Example:\n"
               "  hairpin drive track.csv --speed 20 --plant dynamic --out results\n",
    .min_inputs = 1,
    .max_inputs = 1,
    .run = drive,
};

const cli_command cli_replay = {
    .name = "replay",
    .usage = "LOG [OPTIONS]",
    .summary = "Repeat a drive from the pilot's log",
    .details = "It makes the logged calls again, and says whether the commands are the same.\n"
               "With other options the vehicle still goes where it went, and the report shows\n"
               "what the pilot would have planned there. The exit status is that of 'drive'.\n\n"
               "Example:\n"
               "  hairpin replay monday.hplog --set drive.accel=1 --out results\n",
    .min_inputs = 1,
    .max_inputs = 1,
    .run = replay,
};
