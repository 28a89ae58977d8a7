include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
# Asked for 3.4, Eigen 5 would call itself incompatible.
find_dependency(Eigen3 NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  set(semiex_FOUND FALSE)
  set(semiex_NOT_FOUND_MESSAGE "semiex needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
  return()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/Scalars.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/semiexTargets.cmake)
# semiex::tasks, unless the headers alone were installed.
include(${CMAKE_CURRENT_LIST_DIR}/semiexTasks.cmake OPTIONAL)
