cmake_minimum_required(VERSION 3.20)
project(fortran_kernels C Fortran)
find_package(wadg REQUIRED)

wadg_add_kernels(wave ORDER 4 FORM piola BINDINGS fortran)
add_executable(example ball.f90 main.f90)
target_link_libraries(example PRIVATE wave)
configure_file(../common/ball.msh ball.msh COPYONLY)
