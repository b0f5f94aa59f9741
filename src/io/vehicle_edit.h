/* The fields of a vehicle that a user gives, and those that follow from them. */
#ifndef HP_IO_VEHICLE_EDIT_H
#define HP_IO_VEHICLE_EDIT_H

#include "hairpin/vehicle.h"

/* The names of the HP_USER_ bits, from the lowest. */
#define HP_USER_NAMES "car truck bus bicycle pedestrian motorcycle taxi emergency tram"

/* Start from `{0}`. */
typedef struct hp_vehicle_edit {
    hp_vehicle values;
    uint32_t given; /* a bit for each of hp_vehicle_field_at */
    double wheelbase;
} hp_vehicle_edit;

/* Every key that hp_vehicle_edit_set takes; NULL past the last. */
const char *hp_vehicle_key(int index);

hp_status hp_vehicle_edit_set(hp_vehicle_edit *edit, const char *key, const char *text,
                              hp_error *error);

void hp_vehicle_edit_size(hp_vehicle_edit *edit, double length, double width);

/* Changes `vehicle`. If it is only the default, and not one that the user chose, what the edit
 * leaves out is scaled from the built-in vehicle of the nearest size instead. */
hp_status hp_vehicle_edit_apply(const hp_vehicle_edit *edit, bool is_default, hp_vehicle *vehicle,
                                hp_error *error);

#endif
