/* How a planner shows its reasoning. With no recorder, none of this is computed. */
#ifndef HAIRPIN_RECORDER_H
#define HAIRPIN_RECORDER_H

#include "hairpin/base.h"

HP_BEGIN_DECLS

typedef enum hp_mark_kind {
    HP_MARK_LINE = 0,
    HP_MARK_POINTS = 1,
    HP_MARK_AREA = 2, /* a filled polygon */
    /* A strip of point_count / 2 columns. Each has two points, its right end and then its left,
     * and `rows` values between them. */
    HP_MARK_HEAT = 3,
    HP_MARK_LABEL = 4 /* `tag` as text, at the first point */
} hp_mark_kind;

typedef enum hp_mark_view {
    HP_VIEW_WORLD = 0,        /* x and y on the map */
    HP_VIEW_DISTANCE_TIME = 1 /* x is seconds from now, y is metres ahead */
} hp_mark_view;

/* Layers of labels at the vehicle, which a report shows as text beside the map. The decision is one
 * label. The other two have a label for each cost, with its name as `tag` and its total as `value`.
 */
#define HP_LAYER_DECISION "decision"
#define HP_LAYER_COSTS "costs of the plan"
#define HP_LAYER_RUNNER_UP_COSTS "costs of the runner-up"

/* One thing to draw. Its pointers hold only during the call. */
typedef struct hp_mark {
    const char *layer; /* a name for people; marks of one layer are shown and hidden together */
    hp_mark_kind kind;
    hp_mark_view view;
    const hp_point *points;
    int point_count;
    int rows;            /* of a heat map */
    const float *values; /* of a heat map, column by column */
    const char *tag;     /* a category to colour by, such as why a candidate was rejected */
    double value;        /* with no tag, a cost to colour by: lower is better */
    uint64_t reserved[2];
} hp_mark;

/* Either function may be NULL. Both are called from inside a planning cycle. */
typedef struct hp_recorder {
    void (*draw)(void *user, const hp_mark *mark);
    /* `kind` is "replan", "fallback", "reroute" or another short phrase. */
    void (*event)(void *user, double time, const char *kind, const char *reason);
    void *user;
} hp_recorder;

HP_END_DECLS
#endif
