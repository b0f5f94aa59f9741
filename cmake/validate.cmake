# The programs that make/validate.mk and `make fuzz` run.
add_executable(dump_scenario tests/io/dump_scenario.c)
set_target_properties(dump_scenario PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
target_link_libraries(dump_scenario PRIVATE hairpin-sim)

add_executable(dump_reeds_shepp tests/math/dump_reeds_shepp.c)
set_target_properties(dump_reeds_shepp PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
target_link_libraries(dump_reeds_shepp PRIVATE hairpin)

# Without libFuzzer it is only compiled, so that it keeps up with the readers.
if(HAIRPIN_SANITIZE MATCHES fuzzer)
  add_executable(fuzz_readers tests/io/fuzz_readers.c)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz_readers OBJECT tests/io/fuzz_readers.c)
endif()
target_link_libraries(fuzz_readers PRIVATE hairpin-sim)
