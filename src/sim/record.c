#include "sim/record.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "math/scalar.h"
#include "sim/list.h"

/* The bounds of a comfortable run. The jerk's is nuPlan's, taken over a window because passengers
 * do not feel the ripple between control steps. */
static const double COMFORT_ACCEL = 2.5, COMFORT_DECEL = 4, COMFORT_LATERAL_ACCEL = 4; /* m/s² */
static const double COMFORT_JERK = 4.13;                                               /* m/s³ */
static const double JERK_WINDOW = 0.3;                                                 /* s */

static const char *const sample_names[] = {"t",
                                           "x",
                                           "y",
                                           "yaw",
                                           "speed",
                                           "steer",
                                           "accel",
                                           "lateral_accel",
                                           "yaw_rate",
                                           "lateral_speed",
                                           "steer_command",
                                           "accel_command",
                                           "progress",
                                           "line_offset",
                                           "lateral_error",
                                           "clearance",
                                           "ttc",
                                           "source",
                                           "planned_speed",
                                           "planned_accel",
                                           "planned_steer"};
static const char *const traffic_names[] = {"t",     "id",     "x",     "y",   "yaw",
                                            "speed", "length", "width", "type"};
static const char *const cycle_names[] = {"t", "plan_ms", "source", "fault"};

_Static_assert(sizeof(hp_sample) == HP_COUNT(sample_names) * sizeof(double), "a name a field");
_Static_assert(sizeof(hp_traffic_sample) == HP_COUNT(traffic_names) * sizeof(double), "likewise");
_Static_assert(sizeof(hp_cycle) == HP_COUNT(cycle_names) * sizeof(double), "likewise");

hp_table hp_run_trajectory(const hp_run *run) {
    return (hp_table){sample_names, (const double *)run->samples, run->sample_count,
                      HP_COUNT(sample_names)};
}

hp_table hp_run_traffic(const hp_run *run) {
    return (hp_table){traffic_names, (const double *)run->traffic, run->traffic_count,
                      HP_COUNT(traffic_names)};
}

hp_table hp_run_cycles(const hp_run *run) {
    return (hp_table){cycle_names, (const double *)run->cycles, run->cycle_count,
                      HP_COUNT(cycle_names)};
}

const hp_event *hp_run_event(const hp_run *run, int index) {
    return index >= 0 && index < run->event_count ? &run->events[index] : NULL;
}

hp_outcome hp_run_outcome(const hp_run *run) { return run->summary.outcome; }

const char *hp_run_summary_json(const hp_run *run) { return run->summary_json; }

const char *hp_outcome_name(int outcome) {
    static const char *const names[] = {"goal",    "collision", "off_road",
                                        "timeout", "no_route",  "invalid_start"};
    return outcome >= 0 && outcome < HP_COUNT(names) ? names[outcome] : NULL;
}

bool hp_record_event(hp_run *run, double time, const char *kind, const char *format, ...) {
    hp_event *event = HP_APPEND(run->events, run->event_count);
    if (!event) return false;
    event->time = time;
    snprintf(event->kind, sizeof event->kind, "%s", kind);
    va_list values;
    va_start(values, format);
    vsnprintf(event->reason, sizeof event->reason, format, values);
    va_end(values);
    return true;
}

void hp_record_release(hp_run *run) {
    free(run->samples);
    free(run->traffic);
    free(run->cycles);
    free(run->events);
    free(run->solution);
}

typedef struct statistic {
    double squares, weight, peak;
} statistic;

static void add_to(statistic *sum, double value, double weight) {
    sum->squares += value * value * weight;
    sum->weight += weight;
    sum->peak = hp_max(sum->peak, fabs(value));
}

static double rms(const statistic *sum) {
    return sum->weight > 0 ? sqrt(sum->squares / sum->weight) : 0;
}

static void summarize_extremes(const hp_sample *samples, int count, hp_summary *summary) {
    statistic error = {0};
    summary->min_clearance = summary->min_ttc = INFINITY;
    for (const hp_sample *s = samples; s < samples + count; s++) {
        double speeding_up = s->speed < 0 ? -s->accel : s->accel;
        summary->max_accel = hp_max(speeding_up, summary->max_accel);
        summary->max_decel = hp_max(-speeding_up, summary->max_decel);
        summary->max_lateral_accel = hp_max(fabs(s->lateral_accel), summary->max_lateral_accel);
        summary->max_speed = hp_max(fabs(s->speed), summary->max_speed);
        summary->min_clearance = hp_min(s->clearance, summary->min_clearance);
        summary->min_ttc = hp_min(s->ttc, summary->min_ttc);
        add_to(&error, s->lateral_error, 1);
    }
    summary->lateral_error_rms = rms(&error);
    summary->lateral_error_max = error.peak;
}

/* The largest change of acceleration over JERK_WINDOW, as a rate. */
static double sustained_jerk(const hp_sample *samples, int count) {
    double most = 0;
    for (int to = 1, from = 0; to < count; to++) {
        double start = samples[to].time - JERK_WINDOW;
        while (samples[from + 1].time <= start) from++;
        const hp_sample *a = &samples[from], *b = a + 1;
        double fraction = hp_max((start - a->time) / (b->time - a->time), 0);
        most = hp_max(fabs(samples[to].accel - hp_lerp(a->accel, b->accel, fraction)), most);
    }
    return most / JERK_WINDOW;
}

void hp_summarize_motion(const hp_sample *samples, int count, hp_summary *summary) {
    summarize_extremes(samples, count, summary);
    statistic jerk = {0};
    statistic steer_rate = {0};
    for (int i = 1; i < count; i++) {
        const hp_sample *from = &samples[i - 1];
        const hp_sample *to = &samples[i];
        double step = to->time - from->time;
        summary->distance += sqrt(hp_square(to->x - from->x) + hp_square(to->y - from->y));
        add_to(&jerk, (to->accel - from->accel) / step, step);
        add_to(&steer_rate, (to->steer - from->steer) / step, step);
    }
    summary->duration = samples[count - 1].time - samples[0].time;
    summary->mean_speed = summary->duration > 0 ? summary->distance / summary->duration : 0;
    summary->jerk_rms = rms(&jerk);
    summary->jerk_max = jerk.peak;
    summary->jerk_sustained = sustained_jerk(samples, count);
    summary->comfortable = summary->max_accel <= COMFORT_ACCEL &&
                           summary->max_decel <= COMFORT_DECEL &&
                           summary->max_lateral_accel <= COMFORT_LATERAL_ACCEL &&
                           summary->jerk_sustained <= COMFORT_JERK;
    summary->steer_rate_rms = rms(&steer_rate);
    summary->steer_rate_max = steer_rate.peak;
}

static int ascending(const void *a, const void *b) {
    double x = *(const double *)a;
    double y = *(const double *)b;
    return (x > y) - (x < y);
}

hp_timing hp_summarize_timing(double *milliseconds, int count) {
    if (count == 0) return (hp_timing){NAN, NAN, NAN};
    qsort(milliseconds, (size_t)count, sizeof *milliseconds, ascending);
    double sum = 0;
    for (int i = 0; i < count; i++) sum += milliseconds[i];
    return (hp_timing){sum / count, milliseconds[count - 1 - count / 100], milliseconds[count - 1]};
}
