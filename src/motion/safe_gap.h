/* Yan's safety spacing (2)-(6). Gaps are between bumpers, along the road. */
#ifndef HP_MOTION_SAFE_GAP_H
#define HP_MOTION_SAFE_GAP_H

#include "math/scalar.h"
#include "math/wide.h"

typedef struct hp_spacing {
    double headway;    /* Ts, s */
    double brake;      /* the vehicle's hardest braking, m/s² */
    double lead_brake; /* that of a car ahead */
    double standstill; /* the least gap, m */
} hp_spacing;

/* The part of Yan (2) that depends on the vehicle's own speed. It is convex. */
static inline double hp_stopping_distance(const hp_spacing *spacing, double speed) {
    return speed * spacing->headway + hp_square(speed) / (2 * spacing->brake);
}

static inline double hp_lead_stopping_distance(const hp_spacing *spacing, double lead_speed) {
    return hp_square(hp_max(lead_speed, 0)) / (2 * spacing->lead_brake);
}

/* Yan (2) and (4): the gap to keep to a car ahead. */
static inline double hp_gap_ahead(const hp_spacing *spacing, double speed, double lead_speed) {
    return hp_max(hp_stopping_distance(spacing, speed) -
                      hp_lead_stopping_distance(spacing, lead_speed),
                  spacing->standstill);
}

/* The same for kernels, where both vehicles brake alike and `standstill` is added to the gap. */
HP_INLINE hp_wide hp_wide_gap_ahead(hp_wide standstill, float headway, float brake, hp_wide speed,
                                    hp_wide lead_speed) {
    return standstill + speed * headway +
           hp_positive(speed * speed - lead_speed * lead_speed) * (0.5F / brake);
}

/* Yan (5): the gap to leave to a car behind. */
static inline double hp_gap_behind(const hp_spacing *spacing, double follower_speed) {
    return hp_max(follower_speed * spacing->headway, spacing->standstill);
}

typedef struct hp_chord {
    double slope, intercept;
} hp_chord;

/* Yan (6): the chord of hp_stopping_distance between two speeds. Between them it lies above the
 * curve, so the highest of a row of chords is on the safe side over the whole row. */
static inline hp_chord hp_spacing_chord(const hp_spacing *spacing, double slow, double fast) {
    return (hp_chord){spacing->headway + (slow + fast) / (2 * spacing->brake),
                      -slow * fast / (2 * spacing->brake)};
}

#endif
