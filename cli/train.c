#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "inputs.h"
#include "io/output.h"
#include "io/policy_file.h"
#include "math/error.h"
#include "progress.h"
#include "report/report.h"
#include "run/config.h"
#include "run/training.h"
#include "sim/clock.h"

/* One training, with its learning curves. */
typedef struct lesson {
    const char *name;
    hp_train_settings settings;
    hp_policy policy;
    hp_training_round last;
    double *episodes, *correlation, *value_error;
    int rounds;
    double seconds;
} lesson;

typedef struct job {
    cli_run_options shared;
    const char *out, *report;
    bool no_report;
    hp_run_config config;
    hp_training training;
    hp_results inputs;
    hp_arena arena;
} job;

static bool note_round(void *user, const hp_training_round *round) {
    lesson *self = user;
    self->last = *round;
    self->episodes[self->rounds] = round->episodes;
    self->correlation[self->rounds] = round->correlation;
    self->value_error[self->rounds++] = round->value_error;
    if (!isatty(STDERR_FILENO)) return true;
    /* The gap to a correlation of 1 falls about as the square of the episodes. */
    cli_draw_bar(hp_max((double)round->episodes / self->settings.max_episodes,
                        sqrt(self->settings.tolerance / hp_max(1 - round->correlation, 1e-12))));
    fprintf(stderr, " %s: %d episodes, correlation %.5f\033[K", self->name, round->episodes,
            round->correlation);
    return true;
}

static hp_status teach(job *self, lesson *pupil, hp_error *error) {
    int rounds = pupil->settings.max_episodes / HP_ROUND_EPISODES + 1;
    pupil->name = pupil->settings.priority > 0 ? "prioritised Q-learning" : "plain Q-learning";
    pupil->policy = hp_policy_make(&self->config.vehicle, &self->arena);
    pupil->episodes = HP_NEW(&self->arena, double, rounds);
    pupil->correlation = HP_NEW(&self->arena, double, rounds);
    pupil->value_error = HP_NEW(&self->arena, double, rounds);
    if (self->arena.failed) return HP_OUT_OF_MEMORY(error);
    hp_training training = self->training;
    training.settings = &pupil->settings;
    training.proceed = note_round;
    training.user = pupil;
    double started = hp_clock();
    hp_status status = hp_train(&training, &pupil->policy, &self->arena, error);
    pupil->seconds = hp_clock() - started;
    if (isatty(STDERR_FILENO)) fputs("\r\033[K", stderr);
    if (status == HP_OK)
        printf("%s: %s after %d episodes and %.1f s, at a correlation of %.5f\n", pupil->name,
               pupil->last.converged ? "converged" : "NOT converged", pupil->last.episodes,
               pupil->seconds, pupil->last.correlation);
    return status;
}

static hp_status write_report(const job *self, const lesson *lessons, int count, hp_error *error) {
    hp_chart_line correlation[2], value_error[2];
    for (int i = 0; i < count; i++) {
        const lesson *one = &lessons[i];
        correlation[i] = (hp_chart_line){one->name, one->episodes, one->correlation, one->rounds};
        value_error[i] = (hp_chart_line){one->name, one->episodes, one->value_error, one->rounds};
    }
    const hp_chart charts[] = {
        {"Generalised correlation of successive tables, by episode", NULL, NULL, correlation,
         count},
        {"Mean error of the value function, by episode", NULL, NULL, value_error, count}};
    char title[96];
    snprintf(title, sizeof title, "Training pql-fpc for %s", self->config.vehicle.name);
    hp_chart_page page = {title, "The curves of Figs. 13 and 14 in Du et al. (2023).", charts,
                          HP_COUNT(charts)};
    return hp_write_file(self->report, hp_write_charts, &page, error);
}

static hp_status read_path(job *self, const char *input, hp_training_path *path, hp_error *error) {
    if (hp_is_same_file(input, self->out) || (self->report && hp_is_same_file(input, self->report)))
        return HP_FAIL(error, HP_ERROR_OUTPUT, "%s: the result would replace this input", input);
    hp_scenario *scenario = NULL;
    HP_TRY(hp_scenario_load(input, &self->shared.load, &scenario, error));
    hp_error why;
    hp_status status = hp_training_path_of(scenario, &self->shared.run, &self->arena, path, &why);
    hp_scenario_destroy(scenario);
    return status == HP_OK ? HP_OK : HP_FAIL(error, status, "%s: %s", input, why.message);
}

static hp_status read_paths(job *self, const cli_arguments *arguments, hp_error *error) {
    if (arguments->input_count == 0) return HP_OK;
    bool has_task = self->shared.run.start.set && self->shared.run.goal.set;
    HP_TRY(
        cli_find_inputs(arguments->inputs, arguments->input_count, has_task, &self->inputs, error));
    hp_training_path *paths = HP_NEW(&self->arena, hp_training_path, self->inputs.count);
    if (!paths) return HP_OUT_OF_MEMORY(error);
    for (int i = 0; i < self->inputs.count; i++)
        HP_TRY(read_path(self, self->inputs.rows[i].input, &paths[i], error));
    self->training.paths = paths;
    self->training.path_count = self->inputs.count;
    return HP_OK;
}

static hp_status name_report(job *self, hp_error *error) {
    if (self->no_report) {
        self->report = NULL;
    } else if (!self->report) {
        size_t size = strlen(self->out) + sizeof ".html";
        char *name = HP_NEW(&self->arena, char, size);
        if (!name) return HP_OUT_OF_MEMORY(error);
        snprintf(name, size, "%s.html", self->out);
        self->report = name;
    } else if (strcmp(self->report, self->out) == 0 || hp_is_same_file(self->report, self->out)) {
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "--report and --out name the same file");
    }
    return HP_OK;
}

/* The policy is written whole, under another name, and then renamed: see io/output.h. */
static hp_status run_job(job *self, const cli_arguments *arguments, hp_error *error) {
    HP_TRY(hp_merge_choices(&(hp_scenario){0}, &self->shared.run, &self->config, error));
    HP_TRY(name_report(self, error));
    HP_TRY(read_paths(self, arguments, error));
    self->training.seed = self->config.seed;
    const hp_train_settings *settings = &self->config.settings.train;
    lesson lessons[2] = {{.settings = *settings}, {.settings = *settings}};
    HP_TRY(teach(self, &lessons[0], error));
    HP_TRY(hp_write_file(self->out, hp_write_policy, &lessons[0].policy, error));
    printf("policy for %s: %s\n", self->config.vehicle.name, self->out);
    if (!self->report) return HP_OK;
    bool with_baseline = settings->priority > 0;
    lessons[1].settings.priority = 0;
    if (with_baseline) HP_TRY(teach(self, &lessons[1], error));
    HP_TRY(write_report(self, lessons, 1 + with_baseline, error));
    printf("report: %s\n", self->report);
    return HP_OK;
}

static int train(int argc, char **argv) {
    static const char *const borrowed[] = {"vehicle", "seed",    "set", "config",
                                           "start",   "problem", "goal"};
    job self = {.arena = hp_arena_make(NULL)};
    cli_option options[3 + HP_COUNT(borrowed)] = {
        {"out", "FILE", "Write the policy here", cli_read_text, (void *)&self.out, NULL},
        {"report", "FILE", "Write the learning curves here, not to the policy's name plus .html",
         cli_read_text, (void *)&self.report, NULL},
        {"no-report", NULL, "Write no report, and so train no baseline for it", cli_read_flag,
         &self.no_report, NULL}};
    int count = 3;
    for (const cli_option *option = cli_list_run_options(&self.shared); option->name; option++) {
        for (int i = 0; i < HP_COUNT(borrowed); i++)
            if (strcmp(option->name, borrowed[i]) == 0) options[count++] = *option;
    }
    cli_arguments arguments;
    if (!cli_parse(&cli_train, argc, argv, options, count, NULL, &arguments))
        return arguments.status;
    if (!self.out) return cli_fail("train needs --out FILE");
    hp_error error;
    hp_status status = run_job(&self, &arguments, &error);
    cli_free_inputs(&self.inputs);
    hp_arena_release(&self.arena);
    return status == HP_OK ? CLI_SUCCESS : cli_fail("%s", error.message);
}

const cli_command cli_train = {
    .name = "train",
    .usage = "[PATHS...] --out FILE [OPTIONS]",
    .summary = "Learn a policy for the tracker pql-fpc",
    .details = "PATHS are inputs of 'drive', or folders of them; it learns from their routes.\n"
               "With none, it learns from generated paths. The 'train' settings steer it.\n\n"
               "Example:\n"
               "  hairpin train --vehicle cart.yaml --out cart.policy\n"
               "  hairpin drive track.csv --vehicle cart.yaml --policy cart.policy\n",
    .min_inputs = 0,
    .max_inputs = INT_MAX,
    .run = train,
};
