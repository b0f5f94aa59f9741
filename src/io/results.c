#include "io/results.h"

#include <inttypes.h>
#include <string.h>

#include "io/csv_writer.h"
#include "io/summary.h"
#include "math/error.h"

/* The summary's fields come after these. */
enum { INPUT_COLUMN, FOLDER_COLUMN, OWN_COLUMNS };

const char *hp_result_outcome(const hp_result *result) {
    return result->error.status == HP_OK ? hp_outcome_name((int)result->summary.outcome) : "error";
}

static const char *column_name(int column) {
    if (column >= OWN_COLUMNS) return hp_summary_field_name(column - OWN_COLUMNS);
    return column == INPUT_COLUMN ? "input" : "folder";
}

static hp_value text(const char *value) { return (hp_value){.type = HP_VALUE_TEXT, .text = value}; }

static hp_value cell(const hp_result *row, int column) {
    if (column == INPUT_COLUMN) return text(row->input);
    bool ran = row->error.status == HP_OK;
    if (column == FOLDER_COLUMN) return ran ? text(row->folder) : (hp_value){.type = HP_VALUE_NULL};
    const char *name = hp_summary_field_name(column - OWN_COLUMNS);
    if (ran || strstr(name, "_version"))
        return hp_summary_field(&row->summary, column - OWN_COLUMNS);
    if (strcmp(name, "scenario") == 0) return text(row->folder);
    if (strcmp(name, "outcome") == 0) return text(hp_result_outcome(row));
    if (strcmp(name, "reason") == 0) return text(row->error.message);
    return (hp_value){.type = HP_VALUE_NULL};
}

static void write_cell(FILE *file, hp_value value) {
    if (value.type == HP_VALUE_TEXT) hp_csv_write_text(file, value.text);
    if (value.type == HP_VALUE_WHOLE) fprintf(file, "%" PRId64, value.whole);
    if (value.type == HP_VALUE_REAL) hp_csv_write_number(file, value.real);
}

hp_status hp_write_results_csv(FILE *file, const void *results, hp_error *error) {
    (void)error;
    const hp_results *all = results;
    for (int column = 0; column_name(column); column++) {
        for (const char *c = column_name(column); *c; c++) fputc(*c == '.' ? '_' : *c, file);
        fputc(column_name(column + 1) ? ',' : '\n', file);
    }
    for (int i = 0; i < all->count; i++) {
        for (int column = 0; column_name(column); column++) {
            write_cell(file, cell(&all->rows[i], column));
            fputc(column_name(column + 1) ? ',' : '\n', file);
        }
    }
    return HP_OK;
}

hp_status hp_write_results_json(FILE *file, const void *results, hp_error *error) {
    const hp_results *all = results;
    json_t *list = json_array();
    bool whole = list != NULL;
    for (int i = 0; i < all->count && whole; i++) {
        json_t *row = json_object();
        whole = json_array_append_new(list, row) == 0;
        for (int column = 0; column_name(column) && whole; column++)
            whole = hp_json_set_field(row, column_name(column),
                                      hp_value_to_json(cell(&all->rows[i], column)));
    }
    if (whole && json_dumpf(list, file, HP_JSON_STYLE) == 0) fputc('\n', file);
    json_decref(list);
    return whole ? HP_OK : HP_OUT_OF_MEMORY(error);
}
