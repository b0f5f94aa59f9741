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
list(FILTER test_sources EXCLUDE REGEX ^tests/release/)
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
  if(source MATCHES "^tests/(track/|plan/test_guard_inputs)")
    target_sources(${name} PRIVATE src/sim/plant.c) # it needs only the core
  endif()
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
  target_link_libraries(${name} PRIVATE ${libraries})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

target_link_options(test_pilot_pilot PRIVATE -Wl,--wrap=malloc,--wrap=calloc)

# A release's programs see only its own headers, and link only a shared library.
function(add_release_test name library)
  set(target test_release_${name})
  add_executable(${target} tests/release/test_${name}.c tests/support/check.c)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests INCLUDE_DIRECTORIES
      "${PROJECT_SOURCE_DIR}/tests/release/6131571/include;${PROJECT_SOURCE_DIR}/tests")
  target_compile_definitions(${target} PRIVATE HP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${target} PRIVATE ${library} ${CMOCKA} m)
  add_test(NAME ${target} COMMAND ${target})
endfunction()
if(HAIRPIN_SIM AND HAIRPIN_SHARED)
  add_release_test(core hairpin-shared)
  add_release_test(sim hairpin-sim-shared)
endif()

# The manual's samples of C are linked without sanitizers, and run on this machine.
find_program(PYTHON3 python3)
if(HAIRPIN_SIM AND PYTHON3 AND NOT HAIRPIN_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME manual COMMAND ${PYTHON3} ${PROJECT_SOURCE_DIR}/tests/docs/manual.py ${PROJECT_BINARY_DIR})
endif()

# The command with its AVX-512 kernels built on SIMDe, so that any x86-64 processor can run them.
# These objects come before the library's own in the link, and so take their place.
if(HAIRPIN_SIM AND TARGET kernels_AVX512)
  get_target_property(command_sources hairpin-cli SOURCES)
  add_library(kernels_SIMDE OBJECT EXCLUDE_FROM_ALL ${kernel_sources} src/math/isa.c)
  target_compile_definitions(kernels_SIMDE PRIVATE HP_BUILD_AVX512 HP_EMULATE_AVX512)
  target_compile_options(kernels_SIMDE PRIVATE -O1 -Wno-psabi)
  set_target_properties(kernels_SIMDE PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_executable(hairpin-simde EXCLUDE_FROM_ALL ${command_sources})
  target_link_libraries(hairpin-simde PRIVATE kernels_SIMDE hairpin-sim)
  add_executable(test-risk-simde EXCLUDE_FROM_ALL tests/plan/test_risk.c)
  target_link_libraries(test-risk-simde PRIVATE kernels_SIMDE test-support)
  set_target_properties(hairpin-simde test-risk-simde PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()
