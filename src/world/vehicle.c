#include "world/vehicle.h"

#include "math/error.h"

/* CommonRoad's tyre: cornering stiffness is 21.92 times an axle's load, and friction is 1.0489.
 * Its models have no actuator dynamics, so the three delays are ours. */
#define AXLE_STIFFNESS(kg, this_axle, other_axle)                                                  \
    (21.92 * HP_GRAVITY * (kg) * (other_axle) / ((this_axle) + (other_axle)))
#define COMMONROAD(kg, front, rear)                                                                \
    .mass = (kg), .front_axle = (front), .rear_axle = (rear),                                      \
    .front_stiffness = AXLE_STIFFNESS(kg, front, rear),                                            \
    .rear_stiffness = AXLE_STIFFNESS(kg, rear, front), .friction = 1.0489, .max_steer_rate = 0.4,  \
    .max_accel = 11.5, .max_brake = 11.5, .steer_dead_time = 0.04, .steer_lag = 0.08,              \
    .accel_lag = 0.15

#define HEAVY                                                                                      \
    .friction = 0.8, .max_steer_rate = 0.4, .max_speed = 25, .max_reverse = 3, .max_brake = 6.5,   \
    .steer_dead_time = 0.06, .steer_lag = 0.12, .accel_lag = 0.3

static const hp_vehicle vehicles[] = {
    /* CommonRoad's vehicles 2, 1 and 3 (Althoff and Würsching, "CommonRoad: Vehicle Models"). */
    {.name = "bmw320i",
     .length = 4.508,
     .width = 1.61,
     COMMONROAD(1093.2952334674046, 1.1561957064, 1.4227170936),
     .yaw_inertia = 1791.5995300122856,
     .mass_height = 0.61373004,
     .max_steer = 1.066,
     .max_speed = 50.8,
     .max_reverse = 13.9,
     .power_speed = 7.319},
    {.name = "escort",
     .length = 4.298,
     .width = 1.674,
     COMMONROAD(1225.8878467253344, 0.88392, 1.50876),
     .yaw_inertia = 1538.8533713561394,
     .mass_height = 0.59436,
     .max_steer = 0.91,
     .max_speed = 45.8,
     .max_reverse = 13.9,
     .power_speed = 4.755},
    {.name = "vanagon",
     .length = 4.569,
     .width = 1.844,
     COMMONROAD(1478.8979637767998, 1.1507916024, 1.3211363976),
     .yaw_inertia = 2473.1176915564442,
     .mass_height = 0.804490644,
     .max_steer = 1.023,
     .max_speed = 41.7,
     .max_reverse = 11.2,
     .power_speed = 7.824},
    /* Li's Table 1 and 30° steering limit. The paper gives no length, height, rates or delays. */
    {.name = "sedan",
     .length = 4.7,
     .width = 1.795,
     .front_axle = 1.11,
     .rear_axle = 1.666,
     .mass = 1370,
     .yaw_inertia = 4192,
     .mass_height = 0.52,
     .front_stiffness = 42670,
     .rear_stiffness = 42670,
     .friction = 1,
     .max_steer = HP_PI / 6,
     .max_steer_rate = 0.7,
     .max_speed = 50,
     .max_reverse = 8,
     .max_accel = 4,
     .power_speed = 20,
     .max_brake = 9,
     .steer_dead_time = 0.04,
     .steer_lag = 0.08,
     .accel_lag = 0.15},
    /* The 1:10 car of the F1TENTH simulator. The delays are ours. */
    {.name = "f1tenth",
     .length = 0.58,
     .width = 0.31,
     .front_axle = 0.15875,
     .rear_axle = 0.17145,
     .mass = 3.74,
     .yaw_inertia = 0.04712,
     .mass_height = 0.074,
     .front_stiffness = 94.3,
     .rear_stiffness = 100.9,
     .friction = 1.0489,
     .max_steer = 0.4189,
     .max_steer_rate = 3.2,
     .max_speed = 20,
     .max_reverse = 5,
     .max_accel = 9.51,
     .power_speed = 7.319,
     .max_brake = 9.51,
     .steer_dead_time = 0.02,
     .steer_lag = 0.03,
     .accel_lag = 0.05},
    /* A two-axle city bus and a rigid truck, part laden. The figures are ours, typical of each. */
    {.name = "bus",
     .length = 12,
     .width = 2.55,
     .front_axle = 3.3,
     .rear_axle = 2.6,
     .mass = 15000,
     .yaw_inertia = 180000,
     .mass_height = 1.2,
     .front_stiffness = 380000,
     .rear_stiffness = 560000,
     .max_steer = 0.75,
     .max_accel = 1.5,
     .power_speed = 9,
     HEAVY,
     .road_user = HP_USER_BUS},
    {.name = "truck",
     .length = 9,
     .width = 2.5,
     .front_axle = 3.1,
     .rear_axle = 1.9,
     .mass = 14000,
     .yaw_inertia = 90000,
     .mass_height = 1.4,
     .front_stiffness = 310000,
     .rear_stiffness = 590000,
     .max_steer = 0.7,
     .max_accel = 1.5,
     .power_speed = 10,
     HEAVY,
     .road_user = HP_USER_TRUCK},
};

#define FIELD(name, min, max)                                                                      \
    { #name, offsetof(hp_vehicle, name), min, max }
static const hp_vehicle_field fields[] = {
    FIELD(length, 0.05, 40),         FIELD(width, 0.02, 10),
    FIELD(front_axle, 0.005, 20),    FIELD(rear_axle, 0.005, 20),
    FIELD(mass, 0.01, 1e6),          FIELD(yaw_inertia, 1e-5, 1e8),
    FIELD(mass_height, 0, 10),       FIELD(front_stiffness, 0.1, 1e8),
    FIELD(rear_stiffness, 0.1, 1e8), FIELD(friction, 0.05, 5),
    FIELD(max_steer, 0.01, 1.4),     FIELD(max_steer_rate, 0.01, 100),
    FIELD(max_speed, 0.05, 150),     FIELD(max_reverse, 0, 50),
    FIELD(max_accel, 0.05, 50),      FIELD(power_speed, 0.05, 1000),
    FIELD(max_brake, 0.05, 50),      FIELD(steer_dead_time, 0, 1),
    FIELD(steer_lag, 0, 2),          FIELD(accel_lag, 0, 2),
};

const hp_vehicle_field *hp_vehicle_field_at(int index) {
    return index >= 0 && index < HP_COUNT(fields) ? &fields[index] : NULL;
}

const char *hp_vehicle_name(int index) {
    return index >= 0 && index < HP_COUNT(vehicles) ? vehicles[index].name : NULL;
}

hp_status hp_vehicle_named(const char *name, hp_vehicle *vehicle, hp_error *error) {
    int index = 0;
    HP_TRY(hp_find_name("vehicle", name, hp_vehicle_name, &index, error));
    *vehicle = vehicles[index];
    return HP_OK;
}

hp_status hp_vehicle_check(const hp_vehicle *vehicle, hp_error *error) {
    for (int i = 0; i < HP_COUNT(fields); i++) {
        const hp_vehicle_field *field = &fields[i];
        double value = *(const double *)(const void *)((const char *)vehicle + field->offset);
        if (!(value >= field->min && value <= field->max))
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "the vehicle's %s must be from %g to %g, not %g", field->name,
                           field->min, field->max, value);
    }
    int64_t user = vehicle->road_user;
    if (user < 0 || user > HP_USER_TRAM || (user & (user - 1)) != 0)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "the vehicle's road_user must be 0 or one HP_USER_ bit, not %lld",
                       (long long)user);
    return HP_OK;
}
