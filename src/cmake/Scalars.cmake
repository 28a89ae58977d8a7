# Defines semiex::scalars, the libraries behind quad, MPFR and lanes. None is required, and the
# installed package looks for them anew, so that it holds no path of the machine that built it.
if(TARGET semiex::scalars)
  return()
endif()
add_library(semiex::scalars INTERFACE IMPORTED GLOBAL)

find_path(SEMIEX_MPFR_INCLUDE_DIR mpfr.h)
find_library(SEMIEX_MPFR_LIBRARY mpfr)
find_library(SEMIEX_GMP_LIBRARY gmp)
if(SEMIEX_MPFR_INCLUDE_DIR AND SEMIEX_MPFR_LIBRARY AND SEMIEX_GMP_LIBRARY)
  target_include_directories(semiex::scalars INTERFACE ${SEMIEX_MPFR_INCLUDE_DIR})
  target_link_libraries(semiex::scalars INTERFACE ${SEMIEX_MPFR_LIBRARY} ${SEMIEX_GMP_LIBRARY})
  target_compile_definitions(semiex::scalars INTERFACE SEMIEX_HAS_MPFR)
endif()

# Without SLEEF, the C library serves each lane of a sine or an exponential.
find_path(SEMIEX_SLEEF_INCLUDE_DIR sleef.h)
find_library(SEMIEX_SLEEF_LIBRARY sleef)
if(SEMIEX_SLEEF_INCLUDE_DIR AND SEMIEX_SLEEF_LIBRARY)
  target_include_directories(semiex::scalars INTERFACE ${SEMIEX_SLEEF_INCLUDE_DIR})
  target_link_libraries(semiex::scalars INTERFACE ${SEMIEX_SLEEF_LIBRARY})
  target_compile_definitions(semiex::scalars INTERFACE SEMIEX_HAS_SLEEF)
endif()

# libquadmath belongs to GCC. Clang finds the library, but has to be told where the header is.
execute_process(
  COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libquadmath.so
  OUTPUT_VARIABLE semiex_quadmath
  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(IS_ABSOLUTE "${semiex_quadmath}")
  get_filename_component(semiex_gcc_dir "${semiex_quadmath}" DIRECTORY)
  target_compile_options(semiex::scalars INTERFACE "-idirafter${semiex_gcc_dir}/include")
  target_link_libraries(semiex::scalars INTERFACE quadmath)
endif()
