cmake_minimum_required(VERSION 3.20)
project(low_level C)
find_package(wadg REQUIRED)

wadg_add_kernels(wave ORDER 4 FORM strong-weak)
add_executable(example main.c)
target_link_libraries(example PRIVATE wave)
