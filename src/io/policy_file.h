/* The file of a trained pql-fpc policy. */
#ifndef HP_IO_POLICY_FILE_H
#define HP_IO_POLICY_FILE_H

#include <stdio.h>

#include "math/arena.h"
#include "track/pql/policy.h"

/* An hp_file_writer, for an hp_policy. */
hp_status hp_write_policy(FILE *file, const void *policy, hp_error *error);

/* Reads and checks a file. A NULL vehicle checks only that it is whole. */
hp_status hp_read_policy(const char *path, const hp_vehicle *vehicle, hp_arena *arena,
                         hp_policy_file *policy, hp_error *error);

#endif
