# libhairpin: everything from math to the pilot. It needs only libm.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS
     src/math/*.c src/world/*.c src/motion/*.c src/route/*.c src/predict/*.c src/rules/*.c
     src/plan/*.c src/track/*.c src/pilot/*.c)
add_library(hairpin STATIC ${core_sources})
target_link_libraries(hairpin PUBLIC m)
if(HAIRPIN_NO_HEAP)
  target_compile_definitions(hairpin PRIVATE HP_NO_HEAP)
endif()
set(core_objects $<TARGET_OBJECTS:hairpin>)

# Each *_kernel.c is compiled again for every instruction set; see src/math/isa.h.
set(kernel_sources ${core_sources})
list(FILTER kernel_sources INCLUDE REGEX "_kernel\\.c$")
function(add_kernels isa)
  add_library(kernels_${isa} OBJECT ${kernel_sources})
  target_compile_definitions(kernels_${isa} PRIVATE HP_BUILD_${isa})
  target_compile_options(kernels_${isa} PRIVATE -Wdouble-promotion ${ARGN})
  target_sources(hairpin PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
  set(core_objects ${core_objects} $<TARGET_OBJECTS:kernels_${isa}> PARENT_SCOPE)
endfunction()
if(kernel_sources AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(AVX2 -mavx2)
  add_kernels(AVX512 -mavx512f -mavx512dq)
elseif(kernel_sources AND CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  add_kernels(NEON)
endif()
