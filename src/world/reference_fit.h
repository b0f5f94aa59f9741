/* Makes a smooth line from rough points. */
#ifndef HP_WORLD_REFERENCE_FIT_H
#define HP_WORLD_REFERENCE_FIT_H

#include "math/work.h"
#include "world/reference_line.h"

typedef struct hp_reference_fit {
    const hp_point *points; /* repeats are fine */
    int count;
    double scale;         /* hp_vehicle_scale: sets the spacing and the length of smoothing */
    double tolerance;     /* how far the line may pass from a point, m */
    double max_curvature; /* wins over the tolerance; 0 for no limit */
    double corner_cut;    /* the tolerance in a tight corner, if that is more */
} hp_reference_fit;

hp_status hp_fit_reference(const hp_reference_fit *fit, hp_arena *arena, hp_reference_line *line,
                           hp_error *error);

/* The same, a piece at a time. The points must last until it is done. */
typedef struct hp_fitter hp_fitter;

hp_status hp_fitter_begin(const hp_reference_fit *fit, hp_arena *scratch, hp_fitter **fitter,
                          hp_error *error);
hp_status hp_fitter_advance(hp_fitter *self, hp_arena *arena, hp_work *work, hp_error *error);

/* NULL until it is done. */
const hp_reference_line *hp_fitted_line(const hp_fitter *self);

#endif
