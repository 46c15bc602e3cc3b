cmake_minimum_required(VERSION 3.20)
project(fortran_kernels C Fortran)
find_package(wadg REQUIRED)

wadg_add_kernels(wave ORDER 8 FORM strong-weak GEOMETRY planar PRECISION f64
  SCRIPT kernels.lua DEPENDS sizes.tpl)
add_executable(example main.f90)
target_link_libraries(example PRIVATE wave)
# The script writes sizes.inc together with the set's header.
get_target_property(folder wave WADG_SET_DIR)
set_source_files_properties(main.f90 PROPERTIES OBJECT_DEPENDS "${folder}/wave.h")
