# Each tests/FOLDER/test_NAME.c is one cmocka program.
# Tests in the core's folders link the core alone, so they also run on a cross build.
find_library(CMOCKA cmocka REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS tests/support/*.c)
add_library(test-support STATIC ${support_sources})
target_include_directories(test-support PUBLIC tests)
target_compile_definitions(test-support PUBLIC _XOPEN_SOURCE=700
    HP_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HP_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(test-support PUBLIC hairpin ${CMOCKA})

file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} tests/*/test_*.c)
foreach(source ${test_sources})
  string(REGEX REPLACE "tests/(.*)/test_(.*)\\.c" "test_\\1_\\2" name ${source})
  if(source MATCHES "^tests/(math|world|motion|route|predict|rules|plan|track|pilot)/")
    set(libraries test-support)
  elseif(HAIRPIN_SIM)
    set(libraries test-support hairpin-sim)
  else()
    continue()
  endif()
  add_executable(${name} ${source})
  if(source MATCHES "^tests/track/")
    target_sources(${name} PRIVATE src/sim/plant.c) # it needs only the core
  endif()
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
  target_link_libraries(${name} PRIVATE ${libraries})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

target_link_options(test_pilot_pilot PRIVATE -Wl,--wrap=malloc,--wrap=calloc)

# The manual's samples of C are linked without sanitizers, and run on this machine.
find_program(PYTHON3 python3)
if(HAIRPIN_SIM AND PYTHON3 AND NOT HAIRPIN_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME manual COMMAND ${PYTHON3} ${PROJECT_SOURCE_DIR}/tests/docs/manual.py ${PROJECT_BINARY_DIR})
endif()
