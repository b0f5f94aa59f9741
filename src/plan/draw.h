/* Hands a planner's layers and events to the recorder. Test hp_drawing before preparing marks. */
#ifndef HP_PLAN_DRAW_H
#define HP_PLAN_DRAW_H

#include "plan/planner.h"

static inline bool hp_drawing(const hp_scene *scene) { return scene->recorder->draw != NULL; }

static inline void hp_draw(const hp_scene *scene, const hp_mark *mark) {
    if (hp_drawing(scene)) scene->recorder->draw(scene->recorder->user, mark);
}

static inline void hp_tell(const hp_scene *scene, const char *kind, const char *reason) {
    if (scene->recorder->event)
        scene->recorder->event(scene->recorder->user, scene->start.time, kind, reason);
}

#endif
