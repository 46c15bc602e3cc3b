cmake_minimum_required(VERSION 3.20)
# Machine code for these, because PTX fails where the toolkit is newer than the driver.
set(CMAKE_CUDA_ARCHITECTURES "75-real;80-real;90" CACHE STRING "CUDA architectures")
project(cuda_kernels C CUDA)
find_package(wadg REQUIRED)

wadg_add_kernels(wave ORDER 4 FORM strong-weak TARGET cuda GEOMETRY curved)
add_executable(example main.cu)
target_link_libraries(example PRIVATE wave)
