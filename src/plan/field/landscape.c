#include "plan/field/landscape.h"

#include "plan/field/gaussians.h"

/* A hill lower than this is left out. */
static const float negligible = 0.003F;

bool hp_landscape_init(hp_landscape *landscape, int most_obstacles, hp_arena *arena) {
    hp_hill *hills = HP_NEW(arena, hp_hill, HP_FIELD_SLICES * most_obstacles);
    for (int k = 0; hills && k < HP_FIELD_SLICES; k++)
        landscape->cuts[k].hills = hills + k * most_obstacles;
    return hills != NULL;
}

static hp_span inset(hp_span span, double right, double left) {
    double middle = (span.right + right + span.left - left) / 2;
    return (hp_span){hp_min(span.right + right, middle), hp_max(span.left - left, middle)};
}

void hp_cut_find_edges(hp_cut *cut, const hp_field_scene *field, bool whole_road) {
    const hp_vehicle *vehicle = field->scene->setup->vehicle;
    const hp_corridor *corridor = field->scene->setup->corridor;
    double s = field->obstacles.origin + cut->s;
    const hp_section *here = hp_corridor_section(corridor, s);
    const hp_section *nose = hp_corridor_section(corridor, s + vehicle->length / 2);
    const hp_section *tail = hp_corridor_section(corridor, s - vehicle->length / 2);
    hp_span road = {hp_maxf(here->right, hp_maxf(nose->right, tail->right)),
                    hp_minf(here->left, hp_minf(nose->left, tail->left))};
    /* In a bend the nose swings out, and the rear axle cuts in. */
    double bend = corridor->line.points[hp_reference_index(&corridor->line, s)].curvature;
    double out = fabs(bend) * vehicle->length * (vehicle->length / 8 + vehicle->rear_axle / 2);
    double in = fabs(bend) * hp_square(vehicle->rear_axle) / 2;
    double half = vehicle->width / 2 + 0.1 * field->scale;
    cut->road = inset(road, half + (bend > 0 ? out : in), half + (bend > 0 ? in : out));
    int last = here->lane_count - 1;
    hp_span lanes = {here->lane_center[0] - here->lane_width[0] / 2,
                     here->lane_center[last] + here->lane_width[last] / 2};
    double margin = half + 0.1 * field->scale;
    cut->lanes = inset(whole_road ? road : lanes, margin, margin);
}

/* At the end, it has to be either out of a vehicle's lane or a following distance behind. */
static bool is_tailgated(const hp_field_scene *field, const hp_speed_profile *profile,
                         const hp_cut *cut, const hp_field_source *source) {
    double gap = source->along.center - source->along.touch - cut->s;
    bool followed =
        source->forecast != profile->rule.ignored &&
        fabs(source->across.center - profile->rule.offset) < hp_field_berth(field, source);
    return !followed && gap > 0 && gap < hp_field_follow_gap(field, source, cut->speed);
}

void hp_landscape_survey(hp_landscape *landscape, const hp_field_scene *field,
                         const hp_speed_profile *profile) {
    double overhang = 0.6 * field->scale;
    int ignored = profile->rule.ignored;
    bool whole_road =
        ignored >= 0 && hp_field_forecast(field, ignored)->obstacle.type == HP_OBSTACLE_FIXED;
    for (int k = 0; k < HP_FIELD_SLICES; k++) {
        hp_cut *cut = &landscape->cuts[k];
        const hp_field_slice *slice = &field->obstacles.slices[k];
        cut->s = profile->along[2 * k].value;
        cut->speed = profile->along[2 * k].rate;
        cut->hill_count = 0;
        hp_cut_find_edges(cut, field, whole_road);
        /* Once it is outside its lanes, their edge must not throw it back. */
        double allowed = hp_lerp(field->path.value, field->target, hp_smoothstep(k / 20.0 - 0.2));
        cut->lanes = (hp_span){hp_min(cut->lanes.right, hp_max(allowed, cut->road.right)),
                               hp_max(cut->lanes.left, hp_min(allowed, cut->road.left))};
        /* Nor may a steep field push it far into an oncoming lane. */
        cut->road = (hp_span){hp_max(cut->road.right, cut->lanes.right - overhang),
                              hp_min(cut->road.left, cut->lanes.left + overhang)};
        /* Pulling away at an angle to the line, these edges are too strict: the guard has the true
         * ones. */
        double length = field->scene->setup->vehicle->length;
        if (cut->s < length && field->along.rate < length / 2) {
            double straight = field->path.value + field->path.rate * cut->s;
            cut->road =
                (hp_span){hp_min(cut->road.right, straight), hp_max(cut->road.left, straight)};
        }
        for (int i = 0; i < slice->count; i++) {
            const hp_field_source *source = &slice->sources[i];
            if (hp_field_trails(field, source->forecast)) continue;
            hp_hill hill = {.source = source};
            hp_bell bells[2];
            hp_bells_along(&field->obstacles.shape, source, (float)cut->s, (float)cut->speed,
                           bells);
            for (int n = 0; n < 2; n++)
                if (hp_wsquare(bells[n].z) < HP_BELL_END)
                    hill.heights[n] = hp_bell_value(bells[n].height, hp_wsquare(bells[n].z));
            double swept = fabs(cut->speed - source->along.speed) * HP_SLICE_TIME / 2;
            bool blocks = fabs(cut->s - source->along.center) <
                              source->along.touch + swept + 0.2 * field->scale ||
                          (k == HP_FIELD_SLICES - 1 && is_tailgated(field, profile, cut, source));
            /* It takes a gap outside the lanes only if that is wide enough for the speed. */
            double wary = ignored < 0 ? 0 : hp_min(0.25 * swept, 0.5 * field->scale);
            if (blocks) hill.berth = (float)(hp_field_berth(field, source) + wary);
            if (blocks || hill.heights[0] + hill.heights[1] > negligible * field->scale)
                cut->hills[cut->hill_count++] = hill;
        }
    }
}

hp_jet hp_cut_obstacle_potential(const hp_cut *cut, const hp_field_shape *shape, double d) {
    hp_jet sum = {0, 0, 0};
    for (int i = 0; i < cut->hill_count; i++) {
        hp_bell bells[2];
        hp_bells_across(shape, cut->hills[i].source, (float)d, 0, bells);
        for (int n = 0; n < 2; n++) {
            float squared = hp_wsquare(bells[n].z);
            if (squared >= HP_BELL_END) continue;
            float value = hp_bell_value(cut->hills[i].heights[n] * bells[n].height, squared);
            sum.value += value;
            sum.rate -= value * bells[n].z * bells[n].z_slope;
            sum.accel += value * (0.5F + 0.8F * squared) * hp_wsquare(bells[n].z_slope);
        }
    }
    return sum;
}
