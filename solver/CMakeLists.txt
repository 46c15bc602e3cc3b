set(parallel_source parallel/parallel_serial.c)
set(includes ${GSL_INCLUDE_DIRS} ${XXHASH_INCLUDE_DIRS})
set(links ${GSL_LDFLAGS} ${XXHASH_LDFLAGS} m)
if(WADG_WITH_MPI)
  set(parallel_source parallel/parallel_mpi.c)
  list(APPEND includes ${MPI_C_INCLUDE_DIRS})
  list(APPEND links ${MPI_C_LIBRARIES})
endif()

# The solver sees the other libraries through their public headers alone.
wadg_add_library(wadg_solver solver SONAME 2
  SOURCES measures/kappa.c measures/projections.c measures/sampling.c measures/step_limit.c
          problem/acoustic_problem.c problem/fields.c problem/model.c
          results/access.c results/conversion.c results/energy.c results/history.c results/measures.c
          results/profile.c results/stepping.c
          setup/initial.c setup/kernels.c setup/mass.c setup/posing.c setup/profiles.c setup/solver.c
          state/services.c ${parallel_source} ${wadg_engine_sources}
  INCLUDES ${includes} LINKS ${links})
target_compile_definitions(wadg_solver_objects PRIVATE WADG_FOR_ANY_CPU)
target_link_libraries(wadg_solver_objects PUBLIC wadg_generator_objects wadg_mesh_objects wadg_objects)
target_link_libraries(wadg_solver_shared PUBLIC wadg_generator_shared wadg_mesh_shared wadg_shared)
target_link_libraries(wadg_solver_static PUBLIC wadg::generator_static wadg::mesh_static wadg::runtime_static)
set_target_properties(wadg_solver_shared PROPERTIES INSTALL_RPATH "$ORIGIN")
set(wadg_all_objects wadg_solver_objects wadg_generator_objects wadg_mesh_objects wadg_objects)
set(wadg_all_objects ${wadg_all_objects} PARENT_SCOPE)

find_package(Threads REQUIRED)
find_package(ZLIB ${wadg_required})
if(NOT ZLIB_FOUND)
  message(STATUS "wadggen: Without zlib there is no program wadg")
  return()
endif()
wadg_add_program(wadg INSTALL
  SOURCES case/bandwidth.c case/case.c case/case_box.c case/case_grids.c case/case_mesh.c case/case_problem.c
          case/coverage.c case/filtering.c case/kept_mesh.c
          case/lua_access.c case/lua_limits.c case/native.c case/signals.c case/sound.c
          cli/advice.c cli/bench_command.c cli/benchmark.c cli/console.c cli/main.c cli/mesh_command.c
          cli/resolution.c cli/roofline.c cli/run_command.c cli/sampling.c cli/schedule.c cli/simulation.c
          cli/tune_command.c cli/watch.c cli/writing.c
          grids/grid.c grids/npy.c grids/placing.c grids/reading.c
          output/arrays.c output/cells.c output/checkpoint.c output/collection.c output/fingerprint.c output/folder.c
          output/gmsh_view.c output/legend.c output/record.c output/slice.c output/spool.c output/vtk.c
  LINKS ${wadg_all_objects} ZLIB::ZLIB Threads::Threads)
target_include_directories(wadg PRIVATE . ../generator/cli)
# A case is checked against its equation by the generator's own modules.
set(shared_lua equations/*.lua lua/equation/*.lua)
list(TRANSFORM shared_lua PREPEND "${wadggen_SOURCE_DIR}/generator/")
wadg_embed(wadg wadg_case_files "${CMAKE_CURRENT_SOURCE_DIR}/*.lua" ${shared_lua})
wadg_embed(wadg wadg_help_files "${CMAKE_CURRENT_SOURCE_DIR}/cli/help.txt")
wadg_embed(wadg wadg_roofline_files "${CMAKE_CURRENT_SOURCE_DIR}/cli/roofline.kernel")
foreach(part PNG SNDFILE)
  if(WADG_WITH_${part})
    target_compile_definitions(wadg PRIVATE WADG_WITH_${part})
    target_include_directories(wadg SYSTEM PRIVATE "${WADG_${part}_INCLUDE_DIR}")
    target_link_libraries(wadg PRIVATE "${WADG_${part}_LIBRARY}")
  endif()
endforeach()
if(WADG_WITH_GMSH)
  add_dependencies(wadg wadg-gmsh)
endif()
if(WADG_WITH_HDF5)
  wadg_add_program(wadg-hdf5 INSTALL
    SOURCES grids/hdf5/attributes.c grids/hdf5/axes.c grids/hdf5/main.c grids/hdf5/values.c
    LINKS "${WADG_HDF5_HL_LIBRARY}" "${WADG_HDF5_LIBRARY}")
  target_include_directories(wadg-hdf5 PRIVATE .)
  target_include_directories(wadg-hdf5 SYSTEM PRIVATE "${WADG_HDF5_INCLUDE_DIR}" ${MPI_C_INCLUDE_DIRS})
  add_dependencies(wadg wadg-hdf5)
endif()
