cmake_minimum_required(VERSION 3.20)
project(mpi C)
find_package(wadg REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)

wadg_add_kernels(wave ORDER 3 FORM piola)
add_executable(example main.c)
target_link_libraries(example PRIVATE wave MPI::MPI_C)
target_compile_definitions(example PRIVATE MESH_FILE="${CMAKE_CURRENT_SOURCE_DIR}/../common/ball.msh")
