/* Keeps in a costmap what the sensors have seen, until they see the place to be free. */
#ifndef HP_ROUTE_OBSTACLE_LAYER_H
#define HP_ROUTE_OBSTACLE_LAYER_H

#include "route/costmap.h"

enum { HP_BEARINGS = 1024 };

/* Start from `{0}`. */
typedef struct hp_obstacle_layer {
    int points_revision, window_revision; /* of the live layer, as last read */
    /* Points say nothing of beams that met nothing. So the sensor's field of view and its range are
     * learnt: the bearings from the body at which it has ever had a return, and the furthest. */
    bool has_beam[HP_BEARINGS];
    double range;
    hp_window overruled; /* around the map's blocked cells that the window shows to be free */
    int overruled_count;
} hp_obstacle_layer;

/* Gives the costmap its memory of what is seen. Distances are then kept only up to `reach`, m,
 * since each new obstacle costs its square. */
bool hp_obstacle_layer_attach(hp_costmap *costmap, double reach, hp_arena *arena);

/* Copies the memory of one costmap to another, as far as that covers it. */
void hp_obstacle_layer_copy(const hp_costmap *from, hp_costmap *to);

/* Reads what is new in the live layer of the costmap's map. The sensor is taken to be at the centre
 * of `body`. It spends up to half of the work, and does not stop when that is spent. */
void hp_obstacle_layer_update(hp_obstacle_layer *layer, hp_costmap *costmap, const hp_box *body,
                              hp_work *work);

/* Forgets all but what the next update sees. */
void hp_obstacle_layer_clear(hp_obstacle_layer *layer, hp_costmap *costmap);

#endif
