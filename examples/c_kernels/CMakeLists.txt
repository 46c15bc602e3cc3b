cmake_minimum_required(VERSION 3.20)
project(c_kernels C)
find_package(wadg REQUIRED)

wadg_add_kernels(wave ORDER 4 FORM piola)
add_executable(example main.c)
target_link_libraries(example PRIVATE wave)
target_compile_definitions(example PRIVATE MESH_FILE="${CMAKE_CURRENT_SOURCE_DIR}/../common/ball.msh")
