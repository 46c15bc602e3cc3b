set(sources analysis.c backend_cpu.c backend_support.c cache.c compiler.c configuration.c device.c judge.c memory.c
            nvrtc_compiler.c program.c sample.c set.c tuner.c tuning_record.c write_defaults.c)
if(WADG_WITH_CUDA)
  list(APPEND sources backend_cuda.c cuda_driver.c cuda_graphs.c cuda_memory.c)
endif()
if(WADG_WITH_OPENCL)
  list(APPEND sources backend_opencl.c)
endif()

wadg_add_library(wadg runtime SONAME 0 SOURCES ${sources}
  INCLUDES ${JANSSON_INCLUDE_DIRS} ${XXHASH_INCLUDE_DIRS} $<$<BOOL:${WADG_WITH_OPENCL}>:${WADG_OPENCL_INCLUDE_DIR}>
  LINKS ${JANSSON_LDFLAGS} ${XXHASH_LDFLAGS} ${CMAKE_DL_LIBS} pthread m)
target_compile_definitions(wadg_objects PRIVATE
  $<$<BOOL:${WADG_WITH_CUDA}>:WADG_WITH_CUDA> $<$<BOOL:${WADG_WITH_OPENCL}>:WADG_WITH_OPENCL>)
