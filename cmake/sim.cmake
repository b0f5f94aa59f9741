# libhairpin-sim (simulator, file formats, report) and the command.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
set(sim_modules expat yaml-0.1 jansson libpng zlib)
pkg_check_modules(FORMATS IMPORTED_TARGET ${sim_modules})
if(NOT FORMATS_FOUND)
  message(FATAL_ERROR "The simulator needs expat, libyaml, jansson, libpng and zlib. On Debian:\n"
          "  apt install libexpat1-dev libyaml-dev libjansson-dev libpng-dev zlib1g-dev\n"
          "To build the core alone, give -DHAIRPIN_SIM=OFF.")
endif()

file(GLOB_RECURSE sim_sources CONFIGURE_DEPENDS src/sim/*.c src/io/*.c src/report/*.c
     src/run/*.c)
add_library(hairpin-sim STATIC ${sim_sources})
target_compile_definitions(hairpin-sim PUBLIC $<BUILD_INTERFACE:_XOPEN_SOURCE=700>)
# Once installed it names plain libraries, so that users of the core need not find them.
set(sim_libraries PkgConfig::FORMATS Threads::Threads)
target_link_libraries(hairpin-sim PUBLIC hairpin "$<BUILD_INTERFACE:${sim_libraries}>"
                      "$<INSTALL_INTERFACE:${FORMATS_LIBRARIES};pthread>")
include(cmake/embed_report.cmake)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(hairpin-cli ${cli_sources})
set_target_properties(hairpin-cli PROPERTIES OUTPUT_NAME hairpin)
target_link_libraries(hairpin-cli PRIVATE hairpin-sim)
