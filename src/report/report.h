/* The pages and pictures that show runs. Each function is an hp_file_writer (io/output.h). */
#ifndef HP_REPORT_REPORT_H
#define HP_REPORT_REPORT_H

#include <stdio.h>

#include "sim/run.h"

/* report.html, for an hp_run. It drives the run again, to record what the planner had in mind. */
hp_status hp_write_report(FILE *file, const void *run, hp_error *error);

/* Runs of one scenario. */
typedef struct hp_comparison {
    const hp_run *const *runs;
    int count; /* at least 1 */
    /* Stands in for hp_run_replay, unless it is NULL. */
    hp_status (*replay)(const hp_run *run, const hp_run_observer *observer, hp_error *error);
} hp_comparison;

/* One report with the runs overlaid, for an hp_comparison. */
hp_status hp_write_comparison(FILE *file, const void *comparison, hp_error *error);

/* A still picture of an hp_run. */
hp_status hp_write_svg(FILE *file, const void *run, hp_error *error);

/* The map and the mission of an hp_run that need not have been driven, with axes. */
hp_status hp_write_map_svg(FILE *file, const void *run, hp_error *error);

/* A batch's index.html, for an hp_results. */
hp_status hp_write_index(FILE *file, const void *results, hp_error *error);

typedef struct hp_chart_line {
    const char *name;
    const double *x, *y; /* x rises; a y that is not finite leaves a gap */
    int count;
} hp_chart_line;

typedef struct hp_chart {
    const char *title;
    const char *x_unit, *y_unit; /* may be NULL */
    const hp_chart_line *lines;
    int line_count;
} hp_chart;

typedef struct hp_chart_page {
    const char *title;
    const char *note; /* may be NULL */
    const hp_chart *charts;
    int chart_count;
} hp_chart_page;

/* A page of line charts, for an hp_chart_page. */
hp_status hp_write_charts(FILE *file, const void *charts, hp_error *error);

#endif
