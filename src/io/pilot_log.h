/* Files that hold a pilot's log. */
#ifndef HP_IO_PILOT_LOG_H
#define HP_IO_PILOT_LOG_H

#include <stdio.h>

#include "sim/scenario.h"

/* Whether it is a regular file that begins as a log does, whatever its name. */
bool hp_is_pilot_log(const char *path);

/* The scenario gets what the pilot was created with, and the rest of the log to replay. */
hp_status hp_read_pilot_log(const char *path, hp_scenario *scenario, hp_error *error);

/* Replaces the file. Unlike other output it is written in place, so that a crash leaves all but its
 * last cycle. */
hp_status hp_log_file_open(const char *path, hp_log *log, hp_error *error);

/* Fails if any of it could not be written. */
hp_status hp_log_file_close(const char *path, hp_log *log, hp_error *error);

#endif
