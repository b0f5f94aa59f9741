/* CSV files as people save them: the same path, or a message that names the cause. */
#include <stdio.h>
#include <string.h>

#include "math/geometry.h"
#include "support/load.h"

/* `warnings` leaves out the one about unused columns, which has its own test. */
static void assert_path(const char *text, hp_point second, int warnings) {
    hp_scenario *read = load_text("p.csv", text);
    const hp_mission *mission = &read->mission;
    for (int i = 0; i < read->warning_count; i++)
        warnings += strstr(read->warnings[i], "columns are not used") != NULL;
    if (mission->path_count != 3 || hp_distance(mission->path[1], second) > 1e-9 ||
        read->warning_count != warnings)
        fail_msg("%d points, the second (%g, %g), and %d warnings from:\n%s", mission->path_count,
                 mission->path[1].x, mission->path[1].y, read->warning_count, text);
    hp_scenario_destroy(read);
}

TEST(every_dialect_gives_the_same_path) {
    static const char *const files[] = {
        "x,y\n0,0\n10.5,-2.25\n20,3\n",
        "0,0\n10.5,-2.25\n20,3",
        "x,y\r0,0\r10.5,-2.25\r20,3\r",
        "x,y\r\r\n0,0\r\r\n10.5,-2.25\r\r\n20,3\r\r\n\x1a",
        "\ufeffsep=;\nY [m];X [m]\n0;0\n;\n\n-2,25;10,5\n3;20\n",
        "x\ty\n0\t0\n10,5\t-2,25\n20\t3\n",
        "x\t\ty\n0\t\t0\n10.5\t-2.25\n20\t\t3\n",
        "x|y\n0|0\n10.5|-2.25\n20|3\n",
        "  x [m]   y [m]\n  0   0\n 10,5  -2,25\n 20   3\n",
        "0, 0\n1.05e1, -225E-2\n20, 3\n",
        "\"x\",\"y\"\n\"0\",\"0\"\n\"10,5\",\"-2,25\"\n\"20\",\"3\"\n",
        "\"x,y\"\n\"0,0\"\n\"10.5,-2.25\"\n\"20,3\"\n",
        "note,x,y\n\"a, \"\"b\"\"\nc; d\",0,0\n5\" kerb,10.5,-2.25\nit's,20,3\n",
        "x,y\n0,0 # start\n#5,5\n10.5\u00a0,\u22122.25\nx,y\n20,3\n",
        "Lap 3, Monza,\nExported 2024-01-02\n\nx,y\n0,0\n10.5,-2.25\n20,3\n",
        "2024,3\nx,y\n0,0\n10.5,-2.25\n20,3\n",
        "My path,\n0,0\n10.5,-2.25\n20,3\n",
        "# x and y are in metres\n0 0\n10.5 -2.25\n20 3\n",
        "##########\n# t,pos_x,pos_y\n# by Zoë\n0,0,0\n1,10.5,-2.25\n2,20,3\n",
        "# y x\n0,0\n-2.25,10.5\n3,20\n",
        "// columns: y, x\n0,0\n-2.25,10.5\n3,20\n",
        "%time,field.position.x,field.position.y,field.twist.x\n0,0,0,0\n1,10.5,-2.25,0\n2,20,3,0",
        "t,x,y\ns,m,m\n0,0,0\n1,10.5,-2.25\n2,20,3\n",
        "x,y\n[mm],[cm]\n0,0\n10500,-225\n20000,300\n",
        "x_mm,Y (km)\n0,0\n10500,-0.00225\n20000,0.003\n",
        "x_dot,x,y,y_err\n9,0,0,9\n9,10.5,-2.25,9\n9,20,3,9\n",
        "x,y\n0,0\n10.5 m,-2.25m\n20,3\n",
        ",x,y\n0,0,0\n1,10.5,-2.25\n2,20,3\n",
        ",,\n,0,0\n,10.5,-2.25\n,20,3\n",
        "\"x\" \"y\"\n\"1\" 0 0\n\"2\" 10.5 -2.25\n\"3\" 20 3\n",
        "lat,lon,Easting,Northing\n48,11,0,0\n48,11,10.5,-2.25\n48,11,20,3\n"};
    for (int i = 0; i < HP_COUNT(files); i++) assert_path(files[i], (hp_point){10.5, -2.25}, 0);
}

TEST(thousands_are_read_where_the_file_shows_them) {
    assert_path("x;y\n0;0\n1.234;2,5\n1.300,5;3\n", (hp_point){1234, 2.5}, 0);
    assert_path("x,y\n0,0\n\"1,234,567.5\",2\n20,3\n", (hp_point){1234567.5, 2}, 0);
    assert_path("x;y\n0;0\n1\u202f234,5;1'000\n20;3\n", (hp_point){1234.5, 1000}, 0);
    assert_path("x;y\n0;0\n1,234;2,500\n20;3\n", (hp_point){1.234, 2.5}, 0);
    assert_refused("p.csv", "x;y\n0;0\n1.234;2,5\n", "p.csv:3: '1.234' may be in thousands");
}

TEST(a_guess_about_columns_comes_with_a_warning) {
    assert_path("0,0,3,3\n10.5,2,3,3\n20,3,3,3\n", (hp_point){10.5, 2}, 1);
    assert_path("# Monza, Italy\n0,0\n10.5,2\n20,3\n", (hp_point){10.5, 2}, 1);
    assert_path("x,y,left_width\n0,0,3\n10.5,2,3\n20,3,3\n", (hp_point){10.5, 2}, 1);
    assert_path("x,y\n0,0\n10.5,2,7\n20,3\n", (hp_point){10.5, 2}, 1);
}

static hp_scenario *load_with_warning(const char *text, const char *warning) {
    hp_scenario *read = load_text("p.csv", text);
    assert_int_equal(read->warning_count > 0, warning != NULL);
    if (warning) assert_contains(read->warnings[0], warning);
    return read;
}

TEST(widths_and_speeds_are_used_and_other_columns_named) {
    const struct {
        const char *text, *warning;
        double half_width, speed;
    } cases[] = {{"x,y,width\n0,0,6\n9,0,6\n", NULL, 3, 0},
                 {"x,y,Speed [km/h]\n0,0,36\n9,0,36\n", NULL, 0, 10},
                 {"x;y;vx_mps\n0;0;2,5\n9;0;2,5\n", NULL, 0, 2.5},
                 {"x,y,v\nm,m,mph\n0,0,10\n9,0,10\n", NULL, 0, 4.4704},
                 {"x,y,velocity,change_flag\n0,0,7.2,0\n9,0,7.2,0\n", "read as km/h", 0, 2},
                 {"t,x,y,z,speed\n0,0,0,0,3\n1,9,0,0,3\n", "not used: t, z", 0, 3},
                 {"x,y,speed,width\n0,0,,4\n9,0,3,4\n", "a value that cannot be: speed", 2, 0}};
    for (int i = 0; i < HP_COUNT(cases); i++) {
        hp_scenario *read = load_with_warning(cases[i].text, cases[i].warning);
        const double *speeds = read->mission.path_speeds;
        assert_near(read->map.road.point_count ? read->map.road.left_widths[1] : 0,
                    cases[i].half_width, 0);
        assert_near(speeds ? speeds[1] : 0, cases[i].speed, 1e-9);
        hp_scenario_destroy(read);
    }
}

TEST(degrees_overrule_an_x_and_y_that_go_nowhere) {
    hp_scenario *read =
        load_with_warning("lat,lon,x,y\n48,11,0.1,0.2\n48.001,11,0.3,0\n", "do not fit");
    assert_near(read->mission.path[1].y, 111.2, 0.1);
    hp_scenario_destroy(read);
    assert_refused("p.csv", "X,Y\n11,48\n11.2,48.1\n11.4,48.1\n", "name the columns lat and lon");
}

TEST(jitter_at_a_standstill_is_one_point) {
    hp_scenario *read = load_with_warning(
        "x,y\n0,0.4\n0,-0.4\n0.4,0\n-0.4,0\n0.3,0.3\n-0.3,-0.3\n5,0\n20,0\n40,0\n",
        "first 6 points");
    assert_near(read->mission.start.yaw, 0, 1e-9);
    assert_int_equal(read->mission.path_count, 4);
    hp_scenario_destroy(read);
}

TEST(what_could_be_misread_is_refused) {
    static const char *const cases[][2] = {
        {"# t,a,b\n0,0,0\n1,10,0\n", "p.csv:1: the header 't,a,b' names neither"},
        {"u,v\n0,0\n10,0\n", "p.csv:1: the header 'u,v' names neither"},
        {"# x,z\n0,0\n10,0\n", "p.csv:1: the header 'x,z' names neither"},
        {"x,y\n0,0\n#N/A,5\n10,0\n", "p.csv:3: column 1 needs a number, not '#N/A'"},
        {"x;y\n#DIV/0!;#DIV/0!\n0;0\n10;0\n", "p.csv:2: column 1 needs a number"},
        {"#WERT!;5\n0;0\n10;0\n", "p.csv:1: column 1 needs a number, not '#WERT!'"},
        {"x,y\n0,0\n#####,5\n10,0\n", "p.csv:3: column 1 needs a number"},
        {"1,oops\n0,0\n10,0\n", "p.csv:1: column 2 needs a number, not 'oops'"},
        {"x,y\nnan,nan\n0,0\n10,0\n", "p.csv:2: column 1 needs a number, not 'nan'"},
        {"x,y,n\n0,0,\"a\nb\"\n5\n10,0\n", "p.csv:4: column 2 needs a number, not ''"},
        {"x,y\n0,0\n10,5,2,25\n", "p.csv:3: '10,5,2,25' has more cells"},
        {"0,00,0,00\n10,50,2,25\n", "p.csv:1: '0,00,0,00' has more cells"},
        {"x,y,x\n0,0,0\n1,1,1\n", "p.csv:1: two columns are named as x"},
        {"x [px],y [px]\n0,0\n9,9\n", "p.csv:1: the unit of x must be"},
        {"48.137,11.575\n48.138,11.576\n", "name the columns lat and lon"},
        {"lat,lon\n148,11\n149,11\n", "p.csv:2: latitude 148"},
        {"lat,lon\n48,11\n0,0\n", "km from the first point"},
        {"x,y\n0,0\n1e300,0\n", "p.csv:3: '1e300' is past the limit"},
        {"PK\3\4", "a workbook"},
        {"", "two different points"},
        {"x,y\n", "two different points"}};
    for (int i = 0; i < HP_COUNT(cases); i++) assert_refused("p.csv", cases[i][0], cases[i][1]);
}

/* At 45°, a degree of latitude is 111 131.8 m, and one of longitude 78 846.8 m. */
TEST(latitude_and_longitude_become_metres_east_and_north) {
    static const char *const files[] = {
        "# lat,lon\n45,7\n45.001,7\n45,7.001\n",
        "Longitude [°];Latitude [°]\n179,9995;45\n179,9995;45,001\n-179,9995;45\n",
        "lat_rad,lon_rad\n0.7853981634,0\n0.7854156167,0\n0.7853981634,0.0000174533\n"};
    for (int i = 0; i < HP_COUNT(files); i++) {
        hp_scenario *read = load_text("p.csv", files[i]);
        const hp_point *path = read->mission.path;
        assert_near(hp_norm(path[0]), 0, 1e-9);
        assert_near(hp_distance(path[1], (hp_point){0, 111.1318}), 0, 1e-3);
        assert_near(hp_distance(path[2], (hp_point){78.8468, 0}), 0, 1e-3);
        hp_scenario_destroy(read);
    }
}

int main(void) {
    enter_scratch("csv");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dialect_gives_the_same_path),
        cmocka_unit_test(thousands_are_read_where_the_file_shows_them),
        cmocka_unit_test(a_guess_about_columns_comes_with_a_warning),
        cmocka_unit_test(widths_and_speeds_are_used_and_other_columns_named),
        cmocka_unit_test(degrees_overrule_an_x_and_y_that_go_nowhere),
        cmocka_unit_test(jitter_at_a_standstill_is_one_point),
        cmocka_unit_test(what_could_be_misread_is_refused),
        cmocka_unit_test(latitude_and_longitude_become_metres_east_and_north)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
