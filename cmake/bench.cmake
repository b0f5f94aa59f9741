# Each bench/NAME.c is one benchmark.
file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.c)
foreach(source ${bench_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  set_target_properties(bench_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY bench OUTPUT_NAME ${name})
  target_link_libraries(bench_${name} PRIVATE test-support hairpin-sim)
endforeach()
target_link_options(bench_qp PRIVATE -Wl,--wrap=hp_qp_solve)
