cmake_minimum_required(VERSION 3.20)
project(wadggen VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Code generator for weight-adjusted discontinuous Galerkin wave kernels")

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(top_level ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
else()
  set(top_level OFF)
endif()

option(WADG_WERROR "Treat warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/helpers.cmake)
find_package(PkgConfig REQUIRED)
pkg_check_modules(JANSSON REQUIRED jansson)
pkg_check_modules(XXHASH REQUIRED libxxhash)
include(cmake/parts.cmake)

add_subdirectory(support)
add_subdirectory(generator)
add_subdirectory(runtime)
add_subdirectory(meshes)
add_subdirectory(solver)
