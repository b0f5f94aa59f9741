#include "sim/true_map.h"

#include <stdlib.h>
#include <string.h>

hp_true_map hp_true_map_make(const hp_map *first) {
    return (hp_true_map){.now = *first, .given = first};
}

void hp_true_map_release(hp_true_map *self) {
    hp_map_destroy(self->owned);
    free(self->lights);
}

void hp_true_map_replace(hp_true_map *self, hp_map *next) {
    hp_true_map_release(self);
    *self = hp_true_map_make(next);
    self->owned = next;
}

bool hp_hold_light(hp_true_map *self, int light, hp_light_color color) {
    static const hp_light_phase steady[] = {{HP_LIGHT_OFF, 1},
                                            {HP_LIGHT_GREEN, 1},
                                            {HP_LIGHT_YELLOW, 1},
                                            {HP_LIGHT_RED, 1},
                                            {HP_LIGHT_RED_YELLOW, 1}};
    if (!self->lights) {
        size_t bytes = (size_t)self->given->light_count * sizeof *self->lights;
        self->lights = malloc(bytes);
        if (!self->lights) return false;
        self->now.def.lights = self->now.lights = memcpy(self->lights, self->given->lights, bytes);
    }
    self->lights[light].phases = &steady[color];
    self->lights[light].phase_count = 1;
    return true;
}

void hp_resume_light(hp_true_map *self, int light) {
    if (self->lights) self->lights[light] = self->given->lights[light];
}
