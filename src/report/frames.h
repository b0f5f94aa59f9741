/* What the pilot had in mind at each planning cycle, written out as it is replayed. Memory holds
 * one cycle at a time, and cycles are left out as needed to keep within a number of bytes. */
#ifndef HP_REPORT_FRAMES_H
#define HP_REPORT_FRAMES_H

#include "report/encode.h"
#include "report/explanation.h"
#include "report/page.h"
#include "sim/run.h"

enum { HP_MAX_NAMES = 64 };

/* Of layers, or of tags. Those past the last share its place. */
typedef struct hp_names {
    char names[HP_MAX_NAMES][64];
    int count;
} hp_names;

typedef struct hp_allowance {
    double bytes, spent;
} hp_allowance;

typedef struct hp_frames {
    hp_page *page;
    const hp_run *run;
    int run_index;
    hp_raster raster;
    hp_allowance plans, marks, maps, missions;
    const hp_map *map; /* the true one */
    hp_grid_def grid;  /* of a new map, with `cells` */
    uint8_t *cells;
    bool map_is_new; /* since the last that was written */
    hp_names layers, tags;
    bool is_key, drawing; /* of this cycle */
    int mark_count, marks_dropped;
    int next_event, route_revision, mission_revision;
    hp_explanation explanation; /* of this cycle */
} hp_frames;

hp_frames hp_frames_make(hp_page *page, const hp_run *run, int run_index, hp_raster raster,
                         double bytes);

/* Writes the blocks "route-RUN-CYCLE", "plan-RUN-CYCLE" and "marks-RUN-CYCLE", and after a change
 * "map-RUN-CYCLE" and "mission-RUN-CYCLE". At the end hp_frames_finish writes "names-RUN". */
hp_run_observer hp_frames_observer(hp_frames *frames);
void hp_frames_finish(hp_frames *frames);

#endif
