# The stand-in's libraries have the real ones' names. They are never installed.
function(standin_library target name version)
  add_library(${target} SHARED ${ARGN})
  wadg_configure(${target})
  target_include_directories(${target} PRIVATE ../../runtime)
  target_link_libraries(${target} PRIVATE wadg_support ${CMAKE_DL_LIBS})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} SUFFIX .so.${version}
    LIBRARY_OUTPUT_DIRECTORY "${standin}")
endfunction()

standin_library(standin_driver cuda 1 standin_driver.c standin_grid.c standin_memory.c standin_streams.c)
foreach(major 12 13)
  standin_library(standin_nvrtc_${major} nvrtc ${major} standin_nvrtc.c)
  target_compile_definitions(standin_nvrtc_${major} PRIVATE STANDIN_MAJOR=${major}
    STANDIN_EMULATOR="${CMAKE_CURRENT_SOURCE_DIR}/emulator.hpp")
  standin_library(standin_builtins_${major} nvrtc-builtins ${major}.0 standin_builtins.c)
endforeach()
if(WADG_WITH_OPENCL)
  standin_library(standin_opencl OpenCL 1 standin_opencl.c)
  target_include_directories(standin_opencl SYSTEM PRIVATE ${WADG_OPENCL_INCLUDE_DIR})
  set_target_properties(standin_opencl PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${standin}/opencl")
endif()

if(CUDAToolkit_FOUND)
  add_library(cuda_api_check OBJECT api_check.c)
  target_include_directories(cuda_api_check PRIVATE ../../runtime)
  target_include_directories(cuda_api_check SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
endif()
