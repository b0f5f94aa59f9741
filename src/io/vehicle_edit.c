#include "io/vehicle_edit.h"

#include <stdio.h>
#include <string.h>

#include "io/text.h"
#include "math/error.h"
#include "world/vehicle.h"

static const char *const other_keys[] = {"wheelbase", "name", "road_user"};

static int field_count(void) {
    int count = 0;
    while (hp_vehicle_field_at(count)) count++;
    return count;
}

const char *hp_vehicle_key(int index) {
    if (hp_vehicle_field_at(index)) return hp_vehicle_field_at(index)->name;
    index -= field_count();
    return index >= 0 && index < HP_COUNT(other_keys) ? other_keys[index] : NULL;
}

static double *field_in(hp_vehicle *vehicle, int index) {
    return (void *)((char *)vehicle + hp_vehicle_field_at(index)->offset);
}

static hp_status read_number(const char *key, const char *text, double min, double max,
                             double *number, hp_error *error) {
    if (hp_parse_number(text, number) && *number >= min && *number <= max) return HP_OK;
    bool in_degrees = strstr(key, "max_steer") && *number > max && *number <= 360;
    return HP_FAIL(error, HP_ERROR_ARGUMENT,
                   "the vehicle's %s must be a number from %g to %g, not '%.60s'%s", key, min, max,
                   text, in_degrees ? "; angles are in radians" : "");
}

hp_status hp_vehicle_edit_set(hp_vehicle_edit *edit, const char *key, const char *text,
                              hp_error *error) {
    int index = 0;
    HP_TRY(hp_find_name("field of a vehicle", key, hp_vehicle_key, &index, error));
    const hp_vehicle_field *field = hp_vehicle_field_at(index);
    if (field) {
        edit->given |= 1U << index;
        return read_number(key, text, field->min, field->max, field_in(&edit->values, index),
                           error);
    }
    key = hp_vehicle_key(index);
    if (strcmp(key, "wheelbase") == 0)
        return read_number(key, text, 0.01, 40, &edit->wheelbase, error);
    if (strcmp(key, "name") == 0) {
        if (strlen(text) >= sizeof edit->values.name)
            return HP_FAIL(error, HP_ERROR_ARGUMENT, "a vehicle's name has at most %zu bytes",
                           sizeof edit->values.name - 1);
        snprintf(edit->values.name, sizeof edit->values.name, "%s", text);
        return HP_OK;
    }
    int user = hp_word_index(text, HP_USER_NAMES);
    if (user < 0)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "road_user takes one of %s, not '%.60s'",
                       HP_USER_NAMES, text);
    edit->values.road_user = 1 << user;
    return HP_OK;
}

void hp_vehicle_edit_size(hp_vehicle_edit *edit, double length, double width) {
    edit->values.length = length;
    edit->values.width = width;
    edit->given |= 3U; /* they are the first two fields */
}

static const char *nearest_built_in(double length, int64_t road_user) {
    const double longest_model = 1.5, longest_van = 7; /* m */
    if (length < longest_model) return "f1tenth";
    if (length <= longest_van) return hp_vehicle_name(0);
    return road_user == HP_USER_BUS || (!road_user && length > 10.5) ? "bus" : "truck";
}

/* Within a tenth, the built-in vehicle's measured value is as good a guess as a scaled one. */
static double factor(double ratio) { return fabs(ratio - 1) < 0.1 ? 1 : ratio; }

static double given_or(double given, double otherwise) { return given > 0 ? given : otherwise; }

static hp_status place_axles(const hp_vehicle_edit *edit, hp_vehicle *vehicle, hp_error *error) {
    const hp_vehicle *given = &edit->values;
    double share = vehicle->front_axle / hp_wheelbase(vehicle);
    vehicle->front_axle = given_or(given->front_axle, vehicle->front_axle);
    vehicle->rear_axle = given_or(given->rear_axle, vehicle->rear_axle);
    if (edit->wheelbase == 0) return HP_OK;
    if (given->front_axle == 0)
        vehicle->front_axle =
            given->rear_axle > 0 ? edit->wheelbase - given->rear_axle : share * edit->wheelbase;
    if (given->rear_axle == 0) vehicle->rear_axle = edit->wheelbase - vehicle->front_axle;
    if (fabs(hp_wheelbase(vehicle) - edit->wheelbase) < 1e-3 &&
        hp_min(vehicle->front_axle, vehicle->rear_axle) > 0)
        return HP_OK;
    return HP_FAIL(
        error, HP_ERROR_ARGUMENT,
        "the vehicle's wheelbase must be its front_axle plus its rear_axle, each above 0");
}

/* Mass goes with volume, the height with the width, and each axle's stiffness with its load. */
static hp_status derive(const hp_vehicle_edit *edit, hp_vehicle *vehicle, hp_error *error) {
    const hp_vehicle *given = &edit->values;
    double wheelbase = given_or(
        edit->wheelbase, given->front_axle > 0 && given->rear_axle > 0 ? hp_wheelbase(given) : 0);
    double length = given_or(
        given->length, vehicle->length * factor(given_or(wheelbase / hp_wheelbase(vehicle), 1)));
    HP_TRY(hp_vehicle_named(nearest_built_in(length, given->road_user), vehicle, error));
    const hp_vehicle like = *vehicle;
    length =
        given_or(given->length, like.length * factor(given_or(wheelbase / hp_wheelbase(&like), 1)));
    double longer = factor(length / like.length);
    /* Roads cap a full-size vehicle's width, whatever its length. */
    vehicle->width = given_or(given->width, like.width * (longer < 1 ? longer : sqrt(longer)));
    if (given->width == 0 && like.road_user) vehicle->width = like.width;
    double wider = factor(vehicle->width / like.width);
    vehicle->length = length;
    vehicle->front_axle *= longer;
    vehicle->rear_axle *= longer;
    HP_TRY(place_axles(edit, vehicle, error));
    vehicle->mass = given_or(given->mass, like.mass * longer * wider * wider);
    vehicle->mass_height *= wider;
    double heavier = vehicle->mass / like.mass;
    double stretch = hp_wheelbase(vehicle) / hp_wheelbase(&like);
    vehicle->yaw_inertia *= factor(heavier * longer * longer);
    vehicle->front_stiffness *= factor(heavier * vehicle->rear_axle / like.rear_axle / stretch);
    vehicle->rear_stiffness *= factor(heavier * vehicle->front_axle / like.front_axle / stretch);
    return HP_OK;
}

hp_status hp_vehicle_edit_apply(const hp_vehicle_edit *edit, bool is_default, hp_vehicle *vehicle,
                                hp_error *error) {
    hp_vehicle values = edit->values;
    bool changes = edit->given || edit->wheelbase > 0;
    if (changes)
        HP_TRY(is_default ? derive(edit, vehicle, error) : place_axles(edit, vehicle, error));
    for (int i = 0; hp_vehicle_field_at(i); i++)
        if (edit->given >> i & 1U) *field_in(vehicle, i) = *field_in(&values, i);
    if (values.road_user) vehicle->road_user = values.road_user;
    if (changes || *values.name)
        snprintf(vehicle->name, sizeof vehicle->name, "%s", *values.name ? values.name : "custom");
    return hp_vehicle_check(vehicle, error);
}
