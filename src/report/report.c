#include "report/report.h"

#include "math/error.h"
#include "report/frames.h"
#include "report/history.h"
#include "report/world.h"

/* For the planning cycles of all the runs in a page. */
static const double FRAME_BYTES = 1.6e6, FRAME_BYTES_A_SECOND = 20e3, MOST_FRAME_BYTES = 12e6;

/* Centimetres for a car, and millimetres for a model of one. */
static hp_raster raster_for(const hp_run *run) {
    double unit = run->config.vehicle.length < 2 ? 0.001 : 0.01;
    return (hp_raster){{round(run->samples[0].x), round(run->samples[0].y)}, {unit, unit}};
}

static hp_status write_runs(hp_page *page, const hp_comparison *all, hp_error *error) {
    hp_raster raster = raster_for(all->runs[0]);
    double share = 1.0 / all->count;
    fputs("{\"kind\":\"runs\",\"world\":", page->json);
    bool whole = hp_encode_world(page->json, all->runs[0], &raster);
    fputs(",\"runs\":[", page->json);
    for (int i = 0; i < all->count && whole; i++) {
        fputs(hp_comma(i), page->json);
        whole = hp_encode_history(page->json, all->runs[i], &raster, share);
    }
    if (!whole) return HP_OUT_OF_MEMORY(error);
    fputs("]}", page->json);
    hp_page_flush(page, "page");

    for (int i = 0; i < all->count; i++) {
        const hp_run *run = all->runs[i];
        double bytes =
            hp_min(FRAME_BYTES + FRAME_BYTES_A_SECOND * run->summary.duration, MOST_FRAME_BYTES);
        hp_frames frames = hp_frames_make(page, run, i, raster, bytes * share);
        hp_run_observer observer = hp_frames_observer(&frames);
        hp_status status = (all->replay ? all->replay : hp_run_replay)(run, &observer, error);
        hp_frames_finish(&frames);
        HP_TRY(status);
    }
    return HP_OK;
}

hp_status hp_write_comparison(FILE *file, const void *comparison, hp_error *error) {
    hp_page page;
    HP_TRY(hp_page_open(&page, file, error));
    hp_status status = write_runs(&page, comparison, error);
    hp_status closed = hp_page_close(&page, status == HP_OK ? error : NULL);
    return status == HP_OK ? closed : status;
}

hp_status hp_write_report(FILE *file, const void *run, hp_error *error) {
    const hp_run *only = run;
    return hp_write_comparison(file, &(hp_comparison){.runs = &only, .count = 1}, error);
}
