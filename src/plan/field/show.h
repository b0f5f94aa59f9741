#ifndef HP_PLAN_FIELD_SHOW_H
#define HP_PLAN_FIELD_SHOW_H

#include "plan/field/seed_path.h"

/* The whole potential as it is now, as a heat map. */
void hp_field_show(const hp_field_scene *field);

void hp_field_show_seed_path(const hp_field_scene *field, const hp_following_profile *profile,
                             const hp_seed_path *seed, const char *tag);

#endif
