# Brief, seeded libFuzzer runs. For a longer one, run a program on its corpus folder by hand.
function(wadg_fuzzer name)
  cmake_parse_arguments(arg "" "" "SOURCES;SEEDS" ${ARGN})
  add_executable(fuzz_${name} fuzz_${name}.c ${arg_SOURCES})
  wadg_configure(fuzz_${name})
  target_include_directories(fuzz_${name} PRIVATE ../../engine ../../engine/include ../../meshes ../../meshes/include
    ../../runtime ../../runtime/include)
  target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${name} PRIVATE wadg_support ${JANSSON_LDFLAGS})
  foreach(seed IN LISTS arg_SEEDS)
    string(MD5 copy "${seed}")
    configure_file(${seed} ${name}/${copy} COPYONLY)
  endforeach()
  wadg_test(fuzz-${name} COMMAND fuzz_${name} -seed=1 -max_total_time=8 -verbosity=0 ${name} LABELS quick)
endfunction()

wadg_fuzzer(msh SOURCES ../../meshes/msh_screen.c SEEDS ../meshes/cube.msh triangle.msh)
wadg_fuzzer(manifest SOURCES ../../runtime/set.c ../../runtime/configuration.c
  SEEDS ../released/set-v1-c/manifest.json ../released/set-v1-cuda/manifest.json)
