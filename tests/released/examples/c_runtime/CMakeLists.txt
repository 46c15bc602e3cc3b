cmake_minimum_required(VERSION 3.20)
project(c_runtime C)
find_package(wadg REQUIRED)

# The library supplies the set-up functions; the runtime compiles the kernels from the folder.
wadg_add_kernels(wave ORDER 4 FORM strong-weak)
get_target_property(folder wave WADG_SET_DIR)
add_executable(example main.c)
target_compile_definitions(example PRIVATE SET_FOLDER="${folder}")
target_link_libraries(example PRIVATE wave wadg::runtime)
