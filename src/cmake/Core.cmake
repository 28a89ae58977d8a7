# semiex::semiex, the numerical core. It is all headers.
find_package(Boost 1.74 REQUIRED)
# Asked for 3.4, Eigen 5 would call itself incompatible.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "semiex needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif()
include(Scalars)

add_library(semiex INTERFACE)
add_library(semiex::semiex ALIAS semiex)
target_compile_features(semiex INTERFACE cxx_std_20)
target_include_directories(semiex INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(semiex INTERFACE Boost::headers Eigen3::Eigen semiex::scalars)
