#include <png.h>
#include <stdio.h>
#include <string.h>

#include "io/grid_map.h"
#include "support/load.h"
#include "world/map.h"

#define HEAD "image: map.img\nresolution: 0.5\norigin: [1, 2, 0]\n"

static void put_bytes(const void *bytes, size_t size) {
    FILE *file = fopen("map.img", "wb");
    assert_non_null(file);
    if (!file) return;
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}
#define PUT(literal) put_bytes(literal, sizeof(literal) - 1)

/* `expected` has a character a cell, from the origin's row up: . free, # occupied, ? unknown. */
static void assert_cells(const char *name, const char *text, const char *expected) {
    hp_scenario *scenario = load_text(name, text);
    const hp_grid_def *grid = &scenario->map.grid;
    char cells[64] = "";
    for (int i = 0; i < hp_mini(grid->columns * grid->rows, 63); i++)
        cells[i] = ".#?"[grid->cells[i]];
    assert_string_equal(cells, expected);
    hp_scenario_destroy(scenario);
}

/* Every image below is black and grey over white and white. */
static void assert_usual_image(void) { assert_cells("map.yaml", HEAD, "..#?"); }

TEST(netpbm_reads_the_same_as_text_binary_sixteen_bits_and_colour) {
    PUT("P2\n# a comment\n2 2\n15\n0 8\n15 15\n");
    assert_usual_image();
    PUT("P5 2 2 255\n\x00\xcd\xfe\xff");
    assert_usual_image();
    PUT("P5\r\n2 2\r\n255\r\n\x00\xcd\xfe\xff");
    assert_usual_image();
    PUT("P5 2 2 65535\n\x00\xff\x80\x00\xff\x00\xff\xff");
    assert_usual_image();
    PUT("P3 2 2 9 0 0 9  9 0 9  9 9 9  9 9 8");
    assert_usual_image();
}

static void put_png(png_uint_32 format, const void *pixels, const void *palette) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = 2,
                       .height = 2,
                       .format = format,
                       .colormap_entries = 3};
    assert_true(png_image_write_to_file(&image, "map.img", 0, pixels, 0, palette));
}

TEST(png_reads_the_same_as_grey_sixteen_bits_colour_and_palette) {
    put_png(PNG_FORMAT_GRAY, (uint8_t[]){0, 205, 254, 255}, NULL);
    assert_usual_image();
    put_png(PNG_FORMAT_LINEAR_Y, (uint16_t[]){255, 45000, 60000, 65535}, NULL);
    assert_usual_image();
    put_png(PNG_FORMAT_RGB, (uint8_t[]){0, 255, 0, 255, 255, 0, 255, 255, 255, 255, 255, 200},
            NULL);
    assert_usual_image();
    put_png(PNG_FORMAT_RGB_COLORMAP, (uint8_t[]){2, 1, 0, 0},
            (uint8_t[]){255, 255, 255, 128, 128, 128, 0, 0, 0});
    assert_usual_image();
}

TEST(any_transparency_is_unknown_and_a_threshold_includes_its_own_value) {
    put_png(PNG_FORMAT_GA, (uint8_t[]){0, 255, 205, 255, 255, 0, 255, 250}, NULL);
    assert_cells("map.yaml", HEAD, "??#?");
    assert_cells("map.yaml", HEAD "mode: Scale\n", "??#?");
    PUT("P2 2 1 255 255 0");
    assert_cells("map.yaml", HEAD "free_thresh: 0\noccupied_thresh: 1\n", ".#");
}

/* The header of a 2 by 2 bitmap, then a palette of black, grey and white, then `pixels`. */
static void put_bmp(int bits, int compression, bool top_down, const char *pixels, size_t size) {
    uint8_t bytes[128] = {'B',        'M', [10] = 66, [14] = 40, [18] = 2, [22] = 2, [26] = 1,
                          [58] = 128, 128, 128,       0,         255,      255,      255};
    bytes[28] = (uint8_t)bits;
    bytes[30] = (uint8_t)compression;
    for (int i = 0; top_down && i < 4; i++) bytes[22 + i] = i ? 0xff : 0xfe;
    memcpy(bytes + 66, pixels, size);
    put_bytes(bytes, 66 + size);
}

TEST(bmp_reads_the_same_with_a_palette_runs_or_colours) {
    put_bmp(8, 0, false, "\2\2\0\0\0\1\0\0", 8);
    assert_usual_image();
    put_bmp(4, 0, true, "\x01\0\0\0\x22\0\0\0", 8);
    assert_usual_image();
    put_bmp(8, 1, false, "\2\2\0\0\0\3\0\1\0\0\0\1", 12);
    assert_usual_image();
    put_bmp(24, 0, false, "\xff\xff\xff\xff\xff\xff\0\0\0\0\0\xff\x80\0\0\0", 16);
    assert_usual_image();
    put_bmp(24, 0, false, "\xff\xff\xff", 3);
    assert_refused("map.yaml", HEAD, "ends before the image does");
}

TEST(negate_and_the_raw_mode_have_their_ros_meanings) {
    PUT("P2 2 2 255 0 50 100 255");
    assert_cells("map.yaml", HEAD "negate: 1\n", "?#.?");
    assert_cells("map.yaml", HEAD "negate: true\nfree_thresh: 0.25\n", "?#..");
    assert_cells("map.yaml", HEAD "mode: raw\nnegate: 1\n", "#?.?");
}

TEST(grey_205_is_free_under_a_threshold_of_a_quarter_and_is_pointed_out) {
    PUT("P2 2 1 255 205 254");
    assert_cells("map.yaml", HEAD "free_thresh: 0.25\n", "..");
    assert_int_equal(HAIRPIN("inspect", "map.yaml"), 0);
    assert_contains(file_text("stdout"), "grey 205");
    assert_cells("map.yaml", HEAD "free_thresh: 0.196\n", "?.");
    assert_int_equal(HAIRPIN("inspect", "map.yaml"), 0);
    assert_null(strstr(file_text("stdout"), "grey 205"));
}

TEST(a_yaw_in_the_origin_turns_the_map) {
    PUT("P2 3 1 1 1 1 0");
    hp_scenario *scenario =
        load_text("map.yaml", "image: map.img\nresolution: 1\norigin: [10, 0, 1.5707963]\n");
    hp_map *map = NULL;
    assert_int_equal(hp_map_create(hp_scenario_map(scenario), &map, NULL), HP_OK);
    assert_false(hp_map_blocks(map, &(hp_box){{{9.5, 1.5}, {1, 0}}, 0.1, 0.1}));
    assert_true(hp_map_blocks(map, &(hp_box){{{9.5, 2.5}, {1, 0}}, 0.1, 0.1}));
    assert_true(hp_map_blocks(map, &(hp_box){{{10.5, 0.5}, {1, 0}}, 0.1, 0.1}));
    hp_map_destroy(map);
    hp_scenario_destroy(scenario);
}

TEST(a_faulty_ros_map_names_the_line_and_the_cause) {
    assert_refused("map.yaml", "image: map.img\nresolution: 1\norigin: [0, 0, -nan]\n",
                   "map.yaml:3: origin");
    assert_refused("map.yaml", "image: map.img\norigin: [0, 0, 0]\n", "needs 'resolution'");
    assert_refused("map.yaml", HEAD "mode: binary\n", "map.yaml:4:");
    PUT("P5 2000000000 2000000000 255\n");
    assert_refused("map.yaml", HEAD, "the limits are");
    PUT("P5 8000 8000 255\n\0");
    assert_refused("map.yaml", HEAD, "too short for 8000 by 8000");
    PUT("P5 2 2 255\n\0\0\0");
    assert_refused("map.yaml", HEAD, "pixel 2 of row 2 is missing");
    PUT("\x89PNG\r\n\x1a\n\0\0");
    assert_refused("map.yaml", HEAD, "damaged PNG");
    PUT("GIF89a");
    assert_refused("map.yaml", HEAD, "not a PGM");
}

TEST(a_moving_ai_map_keeps_its_rows_and_columns) {
    assert_cells("a.map", "type octile\r\nheight 2\r\nwidth 3\r\nmap\r\n.@T\r\nGSW\r\n", ".##..#");
    assert_refused("b.map", "type octile\nheight 2\nwidth 3\nmap\n...\n..\n",
                   "b.map:6: the row has 2 cells");
    assert_refused("b.map", "height 8000\nwidth 8000\nmap\n", "ends after 0 of 8000 rows");
    assert_refused("b.map", "height 1\nwidth 2\nmap\n.x\n", "cell 2 is none of");
    assert_refused("b.map", "", "needs a line 'map'");
}

#define SCENARIO "format_version: 1\nego: {x: 0, y: 0}\n"

TEST(a_scenario_names_a_map_or_draws_one) {
    PUT("P2 2 2 15 0 8 15 15");
    put_file("map.yaml", HEAD);
    assert_cells("s.yaml", SCENARIO "map: map.yaml\n", "..#?");
    hp_scenario *scenario =
        load_text("s.yaml", SCENARIO "map: {file: map.yaml, unknown_is_free: true}\n");
    assert_true(scenario->map.grid.unknown_is_free);
    hp_scenario_destroy(scenario);
    assert_cells("s.yaml",
                 SCENARIO "map: {size: [4, 2], resolution: 1, blocks: [{x: 2, y: 0.5, length: 2, "
                          "width: 1}, {x: 3.5, y: 1.5, radius: 0.5}]}\n",
                 ".##....#");
    assert_refused("s.yaml", SCENARIO "map: {size: [1e8, 1e8]}\n", "s.yaml:3: a map needs");
    assert_refused("s.yaml", SCENARIO "map: none.yaml\n", "s.yaml:3:");
}

int main(void) {
    enter_scratch("grid_maps");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(netpbm_reads_the_same_as_text_binary_sixteen_bits_and_colour),
        cmocka_unit_test(png_reads_the_same_as_grey_sixteen_bits_colour_and_palette),
        cmocka_unit_test(any_transparency_is_unknown_and_a_threshold_includes_its_own_value),
        cmocka_unit_test(bmp_reads_the_same_with_a_palette_runs_or_colours),
        cmocka_unit_test(negate_and_the_raw_mode_have_their_ros_meanings),
        cmocka_unit_test(grey_205_is_free_under_a_threshold_of_a_quarter_and_is_pointed_out),
        cmocka_unit_test(a_yaw_in_the_origin_turns_the_map),
        cmocka_unit_test(a_faulty_ros_map_names_the_line_and_the_cause),
        cmocka_unit_test(a_moving_ai_map_keeps_its_rows_and_columns),
        cmocka_unit_test(a_scenario_names_a_map_or_draws_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
