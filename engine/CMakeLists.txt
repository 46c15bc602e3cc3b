# The engine is no library of its own. The mesh library compiles mesh/, the solver the rest, and the
# generator carries the text of both into each kernel set.
file(GLOB mesh_sources CONFIGURE_DEPENDS mesh/*.c)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${mesh_sources})
set(wadg_engine_mesh_sources ${mesh_sources} PARENT_SCOPE)
set(wadg_engine_sources ${sources} PARENT_SCOPE)
set_property(GLOBAL APPEND PROPERTY wadg_installed_headers "${CMAKE_CURRENT_SOURCE_DIR}/include/")
