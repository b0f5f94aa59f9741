#include "io/pilot_log.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "math/error.h"
#include "pilot/log_format.h"

bool hp_is_pilot_log(const char *path) {
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
    if (!file) return false;
    uint8_t header[HP_LOG_HEADER_SIZE];
    size_t size = fread(header, 1, sizeof header, file);
    fclose(file);
    return hp_log_version(header, size) > 0;
}

static hp_status fail_with_cause(const char *path, hp_status status, const char *otherwise,
                                 hp_error *error) {
    char cause[128];
    return HP_FAIL(error, status, "%s: %s", path,
                   errno && strerror_r(errno, cause, sizeof cause) == 0 ? cause : otherwise);
}

/* An hour of lidar is past the limit of other files, so a log has none. */
static hp_status read_whole(const char *path, hp_arena *arena, hp_log_reader *reader,
                            hp_error *error) {
    struct stat info;
    FILE *file = stat(path, &info) == 0 ? fopen(path, "rbe") : NULL;
    if (!file) return fail_with_cause(path, HP_ERROR_INPUT, "cannot be read", error);
    uint8_t *bytes = HP_NEW(arena, uint8_t, info.st_size);
    *reader = (hp_log_reader){bytes, bytes ? fread(bytes, 1, (size_t)info.st_size, file) : 0,
                              HP_LOG_HEADER_SIZE};
    fclose(file);
    return bytes ? HP_OK : HP_OUT_OF_MEMORY(error);
}

static void take_creation(const char *path, const hp_log_record *record, hp_scenario *scenario,
                          hp_choices *choices) {
    const hp_pilot_def *def = &record->pilot;
    *choices = (hp_choices){.planner = def->planner,
                            .tracker = !def->tracker && def->policy ? "pql-fpc" : def->tracker,
                            .plant = def->vehicle->no_slip ? "kinematic" : "dynamic",
                            .prediction = hp_prediction_name((int)def->prediction),
                            .vehicle = *def->vehicle,
                            .settings = *def->settings,
                            .seed = def->seed};
    scenario->choices = choices;
    scenario->map = record->map;
    scenario->mission = def->mission;
    if (!record->text || strcmp(record->text, HP_VERSION) != 0)
        hp_scenario_warn(scenario, "%s: Hairpin %.20s wrote it, so the commands may differ", path,
                         record->text ? record->text : "");
    if (record->is_custom)
        hp_scenario_warn(scenario,
                         "%s: a built-in planner or tracker stands in for the program's own", path);
}

hp_status hp_read_pilot_log(const char *path, hp_scenario *scenario, hp_error *error) {
    hp_log_reader reader;
    HP_TRY(read_whole(path, &scenario->arena, &reader, error));
    uint32_t version = hp_log_version(reader.bytes, reader.size);
    if (version != HP_LOG_VERSION)
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "%s: the log has format version %u, and this Hairpin reads %d", path,
                       version, HP_LOG_VERSION);
    hp_log_record record;
    if (!hp_log_read(&reader, &scenario->arena, &record) || record.kind != HP_LOG_CREATE)
        return HP_FAIL(error, HP_ERROR_INPUT,
                       "%s: the log is cut short or damaged within its first record, which "
                       "describes the pilot",
                       path);
    hp_choices *choices = HP_NEW(&scenario->arena, hp_choices, 1);
    scenario->log =
        HP_COPY(&scenario->arena, hp_logged_drive, (&(hp_logged_drive){record.pilot, reader}), 1);
    if (!choices || !scenario->log) return HP_OUT_OF_MEMORY(error);
    take_creation(path, &record, scenario, choices);
    return HP_OK;
}

static void write_to_file(void *file, const void *bytes, size_t count) {
    fwrite(bytes, 1, count, file);
}
static void flush_file(void *file) { fflush(file); }

hp_status hp_log_file_open(const char *path, hp_log *log, hp_error *error) {
    *log = (hp_log){.write = write_to_file, .flush = flush_file, .user = fopen(path, "wbe")};
    return log->user ? HP_OK : fail_with_cause(path, HP_ERROR_OUTPUT, "cannot be written", error);
}

hp_status hp_log_file_close(const char *path, hp_log *log, hp_error *error) {
    errno = 0;
    bool failed = ferror(log->user) != 0;
    failed |= fclose(log->user) != 0;
    *log = (hp_log){0};
    return failed ? fail_with_cause(path, HP_ERROR_OUTPUT, "cannot be written", error) : HP_OK;
}
