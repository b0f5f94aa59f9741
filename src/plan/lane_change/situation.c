#include "plan/lane_change/situation.h"
#include "motion/tracking_margin.h"

static hp_car_state between(const hp_car_state *a, const hp_car_state *b, float u) {
    return (hp_car_state){a->s + u * (b->s - a->s),
                          a->speed + u * (b->speed - a->speed),
                          a->d + u * (b->d - a->d),
                          a->speed_across + u * (b->speed_across - a->speed_across),
                          a->touch_along + u * (b->touch_along - a->touch_along),
                          a->touch_across + u * (b->touch_across - a->touch_across)};
}

hp_car_state hp_car_at(const hp_car *car, double time) {
    double knot = hp_clamp(time / HP_KNOT_TIME, car->first, car->last);
    int before = (int)knot;
    return between(&car->at[before], &car->at[hp_mini(before + 1, car->last)],
                   (float)(knot - before));
}

static hp_car_state state_of(const hp_scene *scene, const hp_frenet_box *box) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    return (hp_car_state){(float)(box->s - scene->frenet.s),
                          (float)box->speed_along,
                          (float)box->d,
                          (float)box->speed_across,
                          (float)(box->half_along + vehicle->length / 2),
                          (float)(box->half_across + vehicle->width / 2)};
}

/* The scene's forecast at the knots, carried on past its end. */
static void follow_forecast(const hp_scene *scene, hp_car *car) {
    const hp_forecast *forecast = car->forecast;
    int given = hp_clampi(forecast->last / HP_KNOT_STEPS, car->first, car->last);
    for (int k = car->first; k <= given; k++) {
        hp_frenet_box box =
            hp_forecast_frenet_at(forecast, hp_maxi(k * HP_KNOT_STEPS, forecast->first));
        car->at[k] = state_of(scene, &box);
    }
    for (int k = given + 1; k <= car->last; k++) {
        car->at[k] = car->at[k - 1];
        car->at[k].s += car->at[k].speed * (float)HP_KNOT_TIME;
        car->at[k].d += car->at[k].speed_across * (float)HP_KNOT_TIME;
    }
}

/* Yan (7), for a car that goes along the road and whose future is not given. */
static void predict_car(const hp_scene *scene, hp_car *car) {
    const hp_forecast *forecast = car->forecast;
    const hp_frenet_box *now = &forecast->frenet;
    bool along = now->speed_along >= 2 * fabs(now->speed_across);
    car->first = hp_mini(forecast->first / HP_KNOT_STEPS, HP_KNOTS - 1);
    car->last = forecast->last < scene->prediction->steps
                    ? hp_mini((forecast->last + 1) / HP_KNOT_STEPS, HP_KNOTS - 1)
                    : HP_KNOTS - 1;
    car->accel = along ? forecast->obstacle.accel : 0;
    follow_forecast(scene, car);
    hp_jet from = {now->s - scene->frenet.s, now->speed_along, car->accel};
    car->rightmost = INFINITY;
    car->leftmost = -INFINITY;
    for (int k = car->first; k <= car->last; k++) {
        hp_car_state *at = &car->at[k];
        car->rightmost = hp_minf(car->rightmost, at->d - at->touch_across);
        car->leftmost = hp_maxf(car->leftmost, at->d + at->touch_across);
        if (!along || forecast->known || forecast->stands) continue;
        hp_jet then = hp_jet_coast(from, (k - car->first) * HP_KNOT_TIME);
        at->s = (float)then.value;
        at->speed = (float)then.rate;
    }
}

/* Where the vehicle will be is not yet known: take the stretch just behind a free run. */
static void find_speed_limits(hp_situation *situation) {
    const hp_setup *setup = situation->scene->setup;
    double crawl = sqrt(situation->scale);
    double safe[HP_KNOTS];
    double s = situation->scene->frenet.s;
    double speed = situation->start.s.rate;
    double top = hp_max(speed, situation->behavior.speed);
    for (int k = 0; k < HP_KNOTS; k++) {
        safe[k] = hp_max(hp_corridor_safe_speed(setup->corridor, s), crawl);
        double limit = hp_min(safe[k], setup->vehicle->max_speed);
        for (int j = 3 * k / 4; j < k; j++) limit = hp_min(limit, safe[j]);
        situation->speed_limits[k] = limit;
        speed = hp_min(hp_min(speed + setup->settings->drive.accel * HP_KNOT_TIME, top), safe[k]);
        s += speed * HP_KNOT_TIME;
    }
}

void hp_situation_read(hp_situation *situation, const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    const hp_lane_change_settings *settings = &setup->settings->lane_change;
    situation->scene = scene;
    situation->settings = settings;
    situation->scale = setup->scale;
    situation->tracking_margin = hp_tracking_margin(setup->vehicle, scene->previous);
    situation->behavior = hp_decide(scene);
    situation->start = hp_frenet_start(scene);
    situation->start.s.value = 0;
    situation->spacing =
        (hp_spacing){settings->headway, hp_min(settings->brake, hp_brake_limit(setup->vehicle)),
                     settings->brake, settings->standstill_gap * setup->scale};
    situation->car_count = scene->prediction->count;
    for (int i = 0; i < situation->car_count; i++) {
        situation->cars[i].forecast = &scene->prediction->forecasts[i];
        predict_car(scene, &situation->cars[i]);
    }
    find_speed_limits(situation);
}
