/* hp_run_write: the files of a finished run. */
#include <stdlib.h>
#include <string.h>

#include "io/commonroad.h"
#include "io/csv_writer.h"
#include "io/output.h"
#include "math/error.h"
#include "math/scalar.h"
#include "report/report.h"
#include "run/load.h"
#include "sim/run.h"

static hp_status write_summary(FILE *file, const void *run, hp_error *error) {
    (void)error;
    fprintf(file, "%s\n", hp_run_summary_json(run));
    return HP_OK;
}

static hp_status write_trajectory(FILE *file, const void *run, hp_error *error) {
    (void)error;
    hp_csv_write_table(file, hp_run_trajectory(run));
    return HP_OK;
}

static hp_status write_traffic(FILE *file, const void *run, hp_error *error) {
    (void)error;
    hp_csv_write_table(file, hp_run_traffic(run));
    return HP_OK;
}

/* The summary is last, so a new one means that all the files beside it are new. */
static const struct {
    int flag;
    hp_output_file file;
} run_files[] = {
    {HP_WRITE_TRAJECTORY, {"trajectory.csv", write_trajectory}},
    {HP_WRITE_TRAFFIC, {"traffic.csv", write_traffic}},
    {HP_WRITE_SOLUTION, {"solution.xml", hp_write_solution}},
    {HP_WRITE_REPORT, {"report.html", hp_write_report}},
    {HP_WRITE_SUMMARY, {"summary.json", write_summary}},
};

bool hp_is_run_file(const char *name) {
    for (int i = 0; i < HP_COUNT(run_files); i++)
        if (strcmp(name, run_files[i].file.name) == 0) return true;
    return false;
}

hp_status hp_run_write(const hp_run *run, const char *folder, int files, hp_error *error) {
    if (!run || !folder)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "hp_run_write needs a run and a folder");
    hp_output_file chosen[HP_COUNT(run_files)];
    for (int i = 0; i < HP_COUNT(run_files); i++) {
        int flag = run_files[i].flag;
        chosen[i] = run_files[i].file;
        if (!(files & flag) || (flag == HP_WRITE_SOLUTION && run->solution_count < 2))
            chosen[i].write = NULL;
        HP_TRY(hp_spare_input(run->scenario->path, folder, chosen[i].name, error));
    }
    return hp_write_files(folder, chosen, HP_COUNT(chosen), run, error);
}
