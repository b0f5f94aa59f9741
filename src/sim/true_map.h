/* The map of a run at the present moment. Another may replace the first, and a light may be held at
 * a colour in place of its cycle. */
#ifndef HP_SIM_TRUE_MAP_H
#define HP_SIM_TRUE_MAP_H

#include "world/map.h"

typedef struct hp_true_map {
    hp_map now;          /* `given`, with the lights that are held */
    const hp_map *given; /* with every light's own cycle */
    hp_map *owned;       /* `given`, unless that is the first */
    hp_light *lights;    /* NULL until one is held */
} hp_true_map;

/* `first` must outlast it. */
hp_true_map hp_true_map_make(const hp_map *first);
void hp_true_map_release(hp_true_map *self);

/* It takes `next` over. No light is held any longer. */
void hp_true_map_replace(hp_true_map *self, hp_map *next);

/* False when out of memory. */
bool hp_hold_light(hp_true_map *self, int light, hp_light_color color);
void hp_resume_light(hp_true_map *self, int light);

static inline bool hp_is_light_held(const hp_true_map *self, int light) {
    return self->lights && self->lights[light].phases != self->given->lights[light].phases;
}

#endif
