wadg_add_library(wadg_generator generator SONAME 2
  SOURCES bindings.c generator.c numerics/basis.c numerics/classical_basis.c
          numerics/face_operators.c numerics/inversion.c numerics/moments.c numerics/nodes.c
          numerics/operator_parts.c numerics/operators.c numerics/product_rules.c numerics/rule_memory.c
          numerics/rule_search.c numerics/rules.c numerics/symmetry.c
  INCLUDES ${GSL_INCLUDE_DIRS} ${LUA_INCLUDE_DIRS} ${JANSSON_INCLUDE_DIRS} ${XXHASH_INCLUDE_DIRS}
  LINKS ${GSL_LDFLAGS} ${LUA_LDFLAGS} ${JANSSON_LDFLAGS} ${XXHASH_LDFLAGS} m)
# Fused multiply-adds would make the emitted digits depend on the build.
target_compile_options(wadg_generator_objects PRIVATE -ffp-contract=off)
wadg_embed(wadg_generator_objects wadg_generator_files
  "${CMAKE_CURRENT_SOURCE_DIR}/*.lua" "${wadggen_SOURCE_DIR}/templates/*.tpl"
  "${wadggen_SOURCE_DIR}/engine/*.[ch]" "${wadggen_SOURCE_DIR}/support/plain.[ch]" "${wadggen_SOURCE_DIR}/support/include/*.h")

wadg_add_program(wadggen INSTALL SOURCES cli/main.c LINKS wadg_generator_objects)
wadg_embed(wadggen wadggen_help_files "${CMAKE_CURRENT_SOURCE_DIR}/cli/help.txt")
