/* The quintic between two states: the motion of least squared jerk. */
#ifndef HP_MATH_QUINTIC_H
#define HP_MATH_QUINTIC_H

/* A value with its first two derivatives. */
typedef struct hp_jet {
    double value, rate, accel;
} hp_jet;

typedef struct hp_quintic {
    double c[6]; /* c[i] multiplies x^i */
    double span;
} hp_quintic;

static inline hp_quintic hp_quintic_between(hp_jet from, hp_jet to, double span) {
    double gap = to.value - from.value - (from.rate + from.accel * span / 2) * span;
    double rate = (to.rate - from.rate - from.accel * span) * span;
    double accel = (to.accel - from.accel) * span * span;
    double cube = span * span * span;
    return (hp_quintic){{from.value, from.rate, from.accel / 2,
                         (10 * gap - 4 * rate + accel / 2) / cube,
                         (-15 * gap + 7 * rate - accel) / (cube * span),
                         (6 * gap - 3 * rate + accel / 2) / (cube * span * span)},
                        span};
}

/* Past its span, the motion carries on at its final rate. */
static inline hp_jet hp_quintic_at(const hp_quintic *quintic, double x) {
    const double *c = quintic->c;
    double u = x < quintic->span ? x : quintic->span;
    double rate = c[1] + u * (2 * c[2] + u * (3 * c[3] + u * (4 * c[4] + u * 5 * c[5])));
    double value = c[0] + u * (c[1] + u * (c[2] + u * (c[3] + u * (c[4] + u * c[5]))));
    double accel = 2 * c[2] + u * (6 * c[3] + u * (12 * c[4] + u * 20 * c[5]));
    return (hp_jet){value + rate * (x - u), rate, x > u ? 0 : accel};
}

#endif
