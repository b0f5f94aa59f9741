/* CSV that reads the same in any locale, and is safe to open in a spreadsheet. */
#ifndef HP_IO_CSV_WRITER_H
#define HP_IO_CSV_WRITER_H

#include <stdio.h>

#include "hairpin/sim.h"

/* To six decimals, less trailing zeros. Nothing at all for a number that is not finite. */
void hp_csv_write_number(FILE *file, double value);

/* Quoted if need be. An apostrophe goes before what a spreadsheet would run as a formula. */
void hp_csv_write_text(FILE *file, const char *text);

void hp_csv_write_table(FILE *file, hp_table table);

#endif
