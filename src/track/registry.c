#include "track/registry.h"

#include "hairpin/pilot.h"

static const hp_tracker *const trackers[] = {&hp_ff_fb_tracker, &hp_pure_pursuit_tracker,
                                             &hp_ideal_tracker, NULL};

const hp_tracker *hp_tracker_at(int index) {
    return index >= 0 && (size_t)index < sizeof trackers / sizeof(void *) ? trackers[index] : NULL;
}

const char *hp_tracker_name(int index) {
    return hp_tracker_at(index) ? trackers[index]->name : NULL;
}
