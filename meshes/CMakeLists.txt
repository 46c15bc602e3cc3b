set(metis_include "")
set(metis_library "")
if(WADG_WITH_METIS)
  set(metis_include "${WADG_METIS_INCLUDE_DIR}")
  set(metis_library "${WADG_METIS_LIBRARY}")
endif()

wadg_add_library(wadg_mesh mesh SONAME 1
  SOURCES bernstein.c box.c contacts.c creation.c curving.c hex_ball.c hull.c joints.c mesh.c msh_screen.c numbering.c packing.c
          partition.c reading.c relaxing.c terrain.c validity.c walls.c ${wadg_engine_mesh_sources}
          cubes/cells.c cubes/forecast.c cubes/grid.c cubes/planes.c cubes/planning.c cubes/sizes.c
          cubes/survey.c cubes/work.c
          msh_entities.c msh_nodes.c saving.c
  INCLUDES ${metis_include} LINKS ${metis_library} m)
target_include_directories(wadg_mesh_objects PUBLIC ../engine ../engine/include)
foreach(kind shared static)
  target_include_directories(wadg_mesh_${kind} INTERFACE "$<BUILD_INTERFACE:${wadggen_SOURCE_DIR}/engine/include>")
endforeach()
target_compile_definitions(wadg_mesh_objects PRIVATE $<$<BOOL:${WADG_WITH_METIS}>:WADG_WITH_METIS>)
wadg_embed(wadg_mesh_objects wadg_mesh_recipes "${CMAKE_CURRENT_SOURCE_DIR}/recipes/*.geo")

# The helper on one Gmsh SDK. The tests build a second, on PyPI's.
function(wadg_add_gmsh_helper name include library)
  set(sources formats.c gmsh_annotations.c gmsh_elements.c gmsh_fetching.c gmsh_model.c
              incomplete_solids.c main.c msh2_groups.c optimising.c periodic_files.c periodic_surfaces.c scripts.c)
  list(APPEND sources cell_faces.c cell_links.c cells.c cut_plan.c cutting.c unv_pyramids.c)
  list(APPEND sources gmsh_cubes.c gmsh_filling.c gmsh_survey.c
       ../cubes/cavities.c ../cubes/improving.c ../cubes/simplex_costs.c
       ../cubes/outlines.c ../cubes/patches.c ../cubes/points.c ../cubes/shell.c)
  list(TRANSFORM sources PREPEND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/reader/")
  wadg_add_program(${name} ${ARGN} SOURCES ${sources} LINKS wadg_mesh_objects "${library}" ${CMAKE_DL_LIBS})
  target_include_directories(${name} PRIVATE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  target_include_directories(${name} SYSTEM PRIVATE "${include}")
endfunction()

if(WADG_WITH_GMSH)
  wadg_add_gmsh_helper(wadg-gmsh "${WADG_GMSH_INCLUDE_DIR}" "${WADG_GMSH_LIBRARY}" INSTALL)
  if(wadg_on_demand)
    add_dependencies(wadg_mesh_static wadg-gmsh)
  endif()
endif()
