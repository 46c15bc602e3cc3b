cmake_minimum_required(VERSION 3.20)
# Machine code for these, because PTX fails where the toolkit is newer than the driver.
set(CMAKE_CUDA_ARCHITECTURES "75-real;80-real;90" CACHE STRING "CUDA architectures")
project(cuda_kernels C CUDA)
find_package(wadg REQUIRED)

# Only the set differs from the C example.
wadg_add_kernels(wave ORDER 4 FORM piola TARGET cuda)
add_executable(example ../c_kernels/main.c)
target_link_libraries(example PRIVATE wave)
target_compile_definitions(example PRIVATE MESH_FILE="${CMAKE_CURRENT_SOURCE_DIR}/../common/ball.msh")
