# Sets semiex_levels: the levels of x86-64, above the baseline, for which double is built.
include(CheckCXXSourceRuns)

# The flags for one level. GCC 12 warns about its own AVX-512 intrinsics.
function(semiex_target_level target level)
  target_compile_options(
    ${target} PRIVATE -march=${level}
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
endfunction()

set(semiex_levels)
if(SEMIEX_DISPATCH AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  if(SEMIEX_ALL_LEVELS OR CMAKE_CROSSCOMPILING)
    set(semiex_levels x86-64-v3 x86-64-v4)
  else()
    check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx2\"); }" SEMIEX_HAS_AVX2)
    check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx512vl\"); }" SEMIEX_HAS_AVX512)
    if(SEMIEX_HAS_AVX512)
      set(semiex_levels x86-64-v4)
    elseif(SEMIEX_HAS_AVX2)
      set(semiex_levels x86-64-v3)
    endif()
  endif()
endif()

# The loader would take a library that an earlier build left, however old.
foreach(level x86-64-v3 x86-64-v4)
  if(NOT level IN_LIST semiex_levels)
    file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/lib/glibc-hwcaps/${level})
  endif()
endforeach()
