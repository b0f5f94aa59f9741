/* Between waypoints and the motion of the body's centre in Frenet coordinates. */
#ifndef HP_PLAN_FRENET_MOTION_H
#define HP_PLAN_FRENET_MOTION_H

#include "math/quintic.h"
#include "plan/planner.h"

/* Derivatives are by time. */
typedef struct hp_frenet_state {
    hp_jet s, d;
} hp_frenet_state;

/* scene->start. A vehicle that rolls backwards, or brakes at rest, counts as at rest. */
hp_frenet_state hp_frenet_start(const hp_scene *scene);

/* Its offset, with derivatives by s. These keep the heading and the steering even at rest, where
 * those by time vanish: at low speed, plan the offset over distance. */
hp_jet hp_frenet_start_path(const hp_scene *scene);

/* Moving as `s` along a path whose offset there, with derivatives by s, is `path`. */
static inline hp_frenet_state hp_frenet_state_on_path(hp_jet s, hp_jet path) {
    return (hp_frenet_state){
        s, {path.value, path.rate * s.rate, path.accel * s.rate * s.rate + path.rate * s.accel}};
}

/* Drives the kinematic model from scene->start along `count` states, HP_STEP apart, of which the
 * first is now. The result is continuous and within the vehicle's limits whatever the motion asks,
 * and never reverses. Returns the furthest that it strays sideways from the motion, m: about a
 * millimetre if that is drivable. */
double hp_frenet_drive(const hp_scene *scene, const hp_frenet_state *motion, int count,
                       hp_trajectory *trajectory);

#endif
