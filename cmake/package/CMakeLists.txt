# What is installed: targets, headers, the CMake package, the pkg-config file and the manual.
# Then the Debian package of it.
include(CMakePackageConfigHelpers)

get_property(targets GLOBAL PROPERTY wadg_installed_targets)
get_property(headers GLOBAL PROPERTY wadg_installed_headers)
install(TARGETS ${targets} EXPORT wadg_targets)
install(DIRECTORY ../../support/include/ ${headers} TYPE INCLUDE)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/wadg")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/wadgConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(EXPORT wadg_targets NAMESPACE wadg:: FILE wadgTargets.cmake DESTINATION "${package_folder}")
install(FILES wadgConfig.cmake ../wadgKernels.cmake "${PROJECT_BINARY_DIR}/wadgConfigVersion.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH pc_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
configure_file(wadg.pc.in "${PROJECT_BINARY_DIR}/wadg.pc" @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/wadg.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# What the manual tells users to read or copy lies beside it, as in the source tree.
install(FILES ../../README.md TYPE DOC)
install(DIRECTORY ../../docs ../../examples ../../templates TYPE DOC PATTERN "*-out" EXCLUDE)
install(DIRECTORY ../../generator/equations DESTINATION "${CMAKE_INSTALL_DOCDIR}/generator")
install(FILES ../../generated/example/example.h DESTINATION "${CMAKE_INSTALL_DOCDIR}/generated/example")
file(GLOB pages CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/docs/*.md")
install(SCRIPT mend_links.cmake)
install(CODE "wadg_mend_links([[README.md;${pages}]] [[${CMAKE_INSTALL_DOCDIR}]] [[${CMAKE_INSTALL_INCLUDEDIR}]]
  [[${package_folder}]])")

if(WADG_INSTALL AND WADG_WITH_MANUALS AND NOT CMAKE_CROSSCOMPILING)
  set(summary_wadggen "generate weight-adjusted discontinuous Galerkin wave kernels")
  set(summary_wadg "solve waves with generated kernels, and tune and time them")
  foreach(program wadggen wadg)
    set(page "${PROJECT_BINARY_DIR}/${program}.1")
    add_custom_command(OUTPUT "${page}" DEPENDS ${program} VERBATIM
      COMMAND "${WADG_HELP2MAN}" --no-info --name "${summary_${program}}" --output "${page}" $<TARGET_FILE:${program}>)
    add_custom_target(${program}_manual ALL DEPENDS "${page}")
    install(FILES "${page}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  endforeach()
endif()

if(top_level AND WADG_INSTALL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "wadggen maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  # Kernels are compiled at run time.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, ocl-icd-libopencl1, libjansson-dev, libxxhash-dev")
  include(CPack)
endif()
