cmake_minimum_required(VERSION 3.20)
project(mass_only C)
find_package(wadg REQUIRED)

wadg_add_kernels(mass ORDER 2 FORM strong-weak ELEMENT tri GEOMETRY curved PRECISION f64)
# Compile that one kernel and no other.
target_compile_definitions(mass PRIVATE MASS_KERNELS=MASS_ONLY_INVERSE_MASS)
add_executable(example main.c)
target_link_libraries(example PRIVATE mass)
