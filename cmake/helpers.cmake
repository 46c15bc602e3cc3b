# What the project's own targets have in common.

# Warnings, the language and the private helpers.
function(wadg_configure target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_EXTENSIONS OFF
    C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE WADG_VERSION="${wadggen_VERSION}")
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${WADG_WERROR}>:-Werror>)
  target_include_directories(${target} PRIVATE
    "${wadggen_SOURCE_DIR}/support" "${wadggen_SOURCE_DIR}/support/include")
  # The parent links the archives, whose private symbols can be made local only in machine code.
  if(wadg_on_demand)
    set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
    target_compile_options(${target} PRIVATE -fno-lto)
  endif()
endfunction()

# Compiles files into a target as the wadg_file table `symbol`.
function(wadg_embed target symbol)
  file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE "${wadggen_SOURCE_DIR}" ${ARGN})
  list(JOIN names "|" joined)
  list(TRANSFORM names PREPEND "${wadggen_SOURCE_DIR}/")
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
  add_custom_command(OUTPUT "${output}" DEPENDS ${names} "${wadggen_SOURCE_DIR}/cmake/embed.cmake"
    COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${output}" "-DSYMBOL=${symbol}" "-DFILES=${joined}"
            "-DROOT=${wadggen_SOURCE_DIR}" -P "${wadggen_SOURCE_DIR}/cmake/embed.cmake" VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()

# A library in three forms: NAME_objects for the project's own programs, and the installed
# wadg::ALIAS (shared) and wadg::ALIAS_static. LINKS are plain linker arguments. SONAME
# rises whenever a struct that callers fill grows.
function(wadg_add_library name alias)
  cmake_parse_arguments(arg "" "SONAME" "SOURCES;LINKS;INCLUDES" ${ARGN})
  add_library(${name}_objects OBJECT ${arg_SOURCES})
  wadg_configure(${name}_objects)
  target_include_directories(${name}_objects PUBLIC include PRIVATE .)
  target_include_directories(${name}_objects SYSTEM PUBLIC ${arg_INCLUDES})
  target_link_libraries(${name}_objects PUBLIC ${arg_LINKS})
  # An archive ignores visibility, so it gets one object whose private symbols are made local.
  set(objects $<TARGET_OBJECTS:${name}_objects> $<TARGET_OBJECTS:wadg_support>)
  set(sealed "${CMAKE_CURRENT_BINARY_DIR}/${name}.o")
  add_custom_command(OUTPUT "${sealed}" DEPENDS ${name}_objects wadg_support ${objects}
    COMMAND "${CMAKE_LINKER}" -r -o "${sealed}" ${objects}
    COMMAND "${CMAKE_OBJCOPY}" --localize-hidden "${sealed}" COMMAND_EXPAND_LISTS VERBATIM)
  foreach(kind SHARED STATIC)
    set(target ${name}_shared)
    set(exported ${alias})
    if(kind STREQUAL STATIC)
      set(target ${name}_static)
      set(exported ${alias}_static)
      set(objects "${sealed}")
    endif()
    add_library(${target} ${kind} ${objects})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${exported}
      LINKER_LANGUAGE C SOVERSION ${arg_SONAME} VERSION ${arg_SONAME}.${wadggen_VERSION_MINOR}.${wadggen_VERSION_PATCH})
    target_include_directories(${target} INTERFACE
      "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
      "$<BUILD_INTERFACE:${wadggen_SOURCE_DIR}/support/include>"
      "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
    target_link_libraries(${target} PRIVATE ${arg_LINKS})
    set_property(GLOBAL APPEND PROPERTY wadg_installed_targets ${target})
  endforeach()
  set_property(GLOBAL APPEND PROPERTY wadg_installed_headers "${CMAKE_CURRENT_SOURCE_DIR}/include/")
  add_library(wadg::${alias}_static ALIAS ${name}_static)
  # A parent's installed programs would not find a shared library that is not installed with them.
  if(wadg_on_demand)
    add_library(wadg::${alias} ALIAS ${name}_static)
  else()
    add_library(wadg::${alias} ALIAS ${name}_shared)
  endif()
endfunction()

# A program that contains its libraries, so that it runs wherever it is moved.
function(wadg_add_program name)
  cmake_parse_arguments(arg "INSTALL" "" "SOURCES;LINKS" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  wadg_configure(${name})
  target_link_libraries(${name} PRIVATE wadg_support wadg_options ${arg_LINKS} m)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${wadggen_BINARY_DIR}/bin"
    INSTALL_RPATH_USE_LINK_PATH ON)
  if(arg_INSTALL)
    add_executable(wadg::${name} ALIAS ${name})
    set_property(GLOBAL APPEND PROPERTY wadg_installed_targets ${name})
  endif()
endfunction()
