/* The vehicle: what it is, where it is, and what it is told to do. */
#ifndef HAIRPIN_VEHICLE_H
#define HAIRPIN_VEHICLE_H

#include "hairpin/base.h"

HP_BEGIN_DECLS

/* The classes of road user that a lane may be open to. */
enum {
    HP_USER_CAR = 1,
    HP_USER_TRUCK = 2,
    HP_USER_BUS = 4,
    HP_USER_BICYCLE = 8,
    HP_USER_PEDESTRIAN = 16,
    HP_USER_MOTORCYCLE = 32,
    HP_USER_TAXI = 64,
    HP_USER_EMERGENCY = 128,
    HP_USER_TRAM = 256 /* or a train */
};

/* A single-track vehicle. Its centre of mass is taken to be the centre of its body. */
typedef struct hp_vehicle {
    char name[32];
    double length, width;   /* of the body, m */
    double front_axle;      /* from the centre forward to the front axle, m */
    double rear_axle;       /* from the centre back to the rear axle, m */
    double mass;            /* kg */
    double yaw_inertia;     /* kg m² */
    double mass_height;     /* of the centre of mass, m; shifts load between the axles */
    double front_stiffness; /* cornering stiffness of the whole axle at rest, N/rad */
    double rear_stiffness;  /* likewise */
    double friction;        /* between tyre and road */
    double max_steer;       /* road-wheel angle, rad */
    double max_steer_rate;  /* rad/s */
    double max_speed;       /* m/s */
    double max_reverse;     /* speed backwards, m/s, positive */
    double max_accel;       /* m/s² */
    double power_speed;     /* above this speed, acceleration falls as 1 / speed, m/s */
    double max_brake;       /* m/s², positive */
    double steer_dead_time; /* before a steering command has any effect, s */
    double steer_lag;       /* first-order time constant of the steering, s */
    double accel_lag;       /* first-order time constant of drive and brakes, s */
    bool no_slip;           /* the tyres roll where they point, so trackers allow for no slip */
    int64_t road_user;      /* the HP_USER_ bit that decides which lanes it may use; 0 for a car */
    uint64_t reserved[7];
} hp_vehicle;

/* The measured state. Positions are of the centre of the body. */
typedef struct hp_state {
    double time; /* s, on any clock that rises; goals and predictions use the same one */
    double x, y, yaw;
    double speed;         /* along the body, m/s; negative in reverse */
    double lateral_speed; /* of the centre, to the left of the body, m/s */
    double yaw_rate;      /* rad/s */
    double steer;         /* road-wheel angle, rad */
    double accel;         /* rate of change of `speed`, m/s² */
    uint64_t reserved[3];
} hp_state;

typedef struct hp_command {
    double steer; /* road-wheel angle to reach, rad */
    double accel; /* rate of change of the signed speed, m/s² */
    bool reverse; /* the gear: braking ends at rest, and never rolls against it */
    uint64_t reserved[2];
} hp_command;

/* Fills `vehicle` with bmw320i, escort, vanagon, sedan, f1tenth, bus or truck. */
HP_API hp_status hp_vehicle_named(const char *name, hp_vehicle *vehicle, hp_error *error);

/* The name of a built-in vehicle, or NULL past the last. The first is the default. */
HP_API const char *hp_vehicle_name(int index);

/* Says which field, if any, is out of its range. */
HP_API hp_status hp_vehicle_check(const hp_vehicle *vehicle, hp_error *error);

HP_END_DECLS
#endif
