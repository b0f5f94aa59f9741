# The library inside the Python package, which loads it with ctypes, and the command beside it.
add_library(hairpin-python MODULE python/glue.c python/cosim_glue.c cli/inputs.c cli/bystanders.c
            ${core_objects} $<TARGET_OBJECTS:hairpin-sim>)
target_compile_definitions(hairpin-python PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(hairpin-python PRIVATE m ${sim_libraries})
target_link_options(hairpin-python PRIVATE LINKER:-Bsymbolic-functions)

if(SKBUILD)
  install(TARGETS hairpin-python DESTINATION hairpin)
  install(TARGETS hairpin-cli DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
