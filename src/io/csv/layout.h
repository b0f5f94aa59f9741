/* Which columns of a table hold a path, in what units, and where its rows start. */
#ifndef HP_IO_CSV_LAYOUT_H
#define HP_IO_CSV_LAYOUT_H

#include "io/csv/table.h"

typedef enum hp_csv_role {
    HP_CSV_X,
    HP_CSV_Y,
    HP_CSV_RIGHT,
    HP_CSV_LEFT,
    HP_CSV_WIDTH, /* of the whole track, where it has no width for each side */
    HP_CSV_SPEED,
    HP_CSV_ROLES
} hp_csv_role;

typedef struct hp_csv_layout {
    int columns[HP_CSV_ROLES];  /* -1 for none */
    double units[HP_CSV_ROLES]; /* in metres, degrees or m/s */
    bool geographic;            /* x is longitude, and y latitude */
    int header;                 /* its index among the lines; -1 for none */
    int width;                  /* the cells of the header, or else of the first row */
    int first;                  /* the line of the first row */
    const char *doubt;          /* about the columns, for a warning; may be NULL */
    char unused[160];           /* the names of the columns that have no role */
    bool has_degrees_too;       /* besides x and y */
    bool speed_is_autowares;    /* so in km/h, though its name does not say */
} hp_csv_layout;

/* The columns to leave out, so that another reading of the table can be tried. */
typedef struct hp_csv_choice {
    bool without_x_and_y, without_width, without_speed;
} hp_csv_choice;

hp_status hp_csv_find_layout(hp_csv *csv, hp_csv_choice choice, hp_csv_layout *layout,
                             hp_error *error);

#endif
