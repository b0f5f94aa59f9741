/* Treiber's intelligent driver model. Gaps are between bumpers. */
#ifndef HP_MOTION_IDM_H
#define HP_MOTION_IDM_H

#include "math/scalar.h"
#include "math/wide.h"

typedef struct hp_idm {
    double accel, decel; /* the most, and the comfortable, m/s² */
    double headway;      /* s */
    double standstill;   /* the gap at rest, m */
} hp_idm;

/* The wanted gap grows by this for each m/s of speed times m/s of closing speed, s²/m. */
static inline double hp_idm_closing_weight(const hp_idm *idm) {
    return 1 / (2 * sqrt(idm->accel * idm->decel));
}

static inline double hp_idm_gap(const hp_idm *idm, double speed, double lead_speed) {
    double closing = (speed - lead_speed) * hp_idm_closing_weight(idm);
    return idm->standstill + hp_max(speed * (idm->headway + closing), 0);
}

/* With the vehicle ahead alone in mind. `gap` must be above 0. */
static inline double hp_idm_follow(const hp_idm *idm, double speed, double gap, double lead_speed) {
    return idm->accel * (1 - hp_square(hp_idm_gap(idm, speed, lead_speed) / gap));
}

/* The whole model, which also holds a cruising speed. */
static inline double hp_idm_drive(const hp_idm *idm, double speed, double cruise, double gap,
                                  double lead_speed) {
    return hp_idm_follow(idm, speed, gap, lead_speed) -
           idm->accel * hp_square(hp_square(speed / cruise));
}

/* ---- For kernels ---- */

typedef struct hp_wide_idm {
    float accel, headway, standstill, closing_weight;
} hp_wide_idm;

static inline hp_wide_idm hp_idm_for_kernel(const hp_idm *idm) {
    return (hp_wide_idm){(float)idm->accel, (float)idm->headway, (float)idm->standstill,
                         (float)hp_idm_closing_weight(idm)};
}

HP_INLINE hp_wide hp_wide_idm_follow(const hp_wide_idm *idm, hp_wide speed, hp_wide gap,
                                     hp_wide lead_speed) {
    hp_wide closing = (speed - lead_speed) * idm->closing_weight;
    hp_wide wanted = idm->standstill + hp_positive(speed * (idm->headway + closing));
    return idm->accel * (1 - hp_wsquare(wanted / gap));
}

#endif
