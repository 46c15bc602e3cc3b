set(metis_include "")
set(metis_library "")
if(WADG_WITH_METIS)
  set(metis_include "${WADG_METIS_INCLUDE_DIR}")
  set(metis_library "${WADG_METIS_LIBRARY}")
endif()

wadg_add_library(wadg_mesh mesh SONAME 0
  SOURCES bernstein.c box.c connectivity.c contacts.c curving.c hull.c lattice.c mapping.c mesh.c
          msh_screen.c ordering.c packing.c partition.c reading.c relaxing.c search.c validity.c walls.c
  INCLUDES ${metis_include} LINKS ${metis_library} m)
target_compile_definitions(wadg_mesh_objects PRIVATE $<$<BOOL:${WADG_WITH_METIS}>:WADG_WITH_METIS>)
wadg_embed(wadg_mesh_objects wadg_mesh_recipes "${CMAKE_CURRENT_SOURCE_DIR}/recipes/*.geo")

if(WADG_WITH_GMSH)
  wadg_add_program(wadg-gmsh INSTALL
    SOURCES reader/formats.c reader/gmsh_annotations.c reader/gmsh_elements.c reader/gmsh_fetching.c
            reader/gmsh_model.c reader/main.c reader/msh2_groups.c reader/optimising.c reader/scripts.c
    LINKS wadg_mesh_objects "${WADG_GMSH_LIBRARY}")
  target_include_directories(wadg-gmsh PRIVATE .)
  target_include_directories(wadg-gmsh SYSTEM PRIVATE "${WADG_GMSH_INCLUDE_DIR}")
endif()
