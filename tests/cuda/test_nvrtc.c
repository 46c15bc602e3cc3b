/* The real NVRTC, of the major version given as the argument, makes CUBINs without warnings. */
#include "testing.h"

#include "nvrtc_compiler.h"

static nvrtc_compiler compiler;

TEST(both_precisions_compile_to_a_cubin) {
  for (int precise = 0; precise < 2; precise++) {
    WADG_CLEANUP(wadg_set_destroy)
    wadg_set *set = test_set(
        (wadg_request){.order = 2, .precision = precise ? "f64" : "f32", .target = "cuda"});
    configuration choice;
    word_list options = {0};
    EXPECT_OK(wadg_configure(set, NULL, NULL, &choice, &test_error));
    wadg_nvrtc_options(&compiler, set, &choice, &options);
    WADG_SCOPED char *cubin = NULL;
    WADG_SCOPED char *log = NULL;
    size_t size = 0;
    EXPECT_OK(wadg_nvrtc_compile(&compiler, set, &options, &cubin, &size, &log, &test_error));
    assert_string_equal(log, "");
    assert_memory_equal(cubin, "\177ELF", 4);
  }
}

TEST(a_newer_gpu_gets_ptx) {
  nvrtc_compiler older = {0};
  EXPECT_OK(wadg_nvrtc_open(&older, 990, compiler.major, &test_error));
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 1, .target = "cuda"});
  configuration choice;
  word_list options = {0};
  EXPECT_OK(wadg_configure(set, "stage_curved", NULL, &choice, &test_error));
  wadg_nvrtc_options(&older, set, &choice, &options);
  WADG_SCOPED char *ptx = NULL;
  WADG_SCOPED char *log = NULL;
  EXPECT_OK(wadg_nvrtc_compile(&older, set, &options, &ptx, &(size_t){0}, &log, &test_error));
  assert_non_null(strstr(ptx, ".entry"));
  wadg_nvrtc_close(&older);
}

/* As a user's own call would be: the text, its path as its name, and no headers. */
TEST(the_tables_are_found_beside_the_source) {
  WADG_CLEANUP(wadg_workspace_remove) wadg_workspace workspace = {0};
  EXPECT_OK(wadg_workspace_create(&workspace, &test_error));
  const char *folder = workspace.path;
  const wadg_request request = {.order = 1, .form = "strong-weak"};
  EXPECT_OK(wadg_generate_folder(&request, NULL, folder, NULL, &test_error));
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  EXPECT_OK(wadg_set_load(folder, &set, &test_error));
  configuration choice;
  word_list options = {0};
  EXPECT_OK(wadg_configure(set, "inverse_mass", NULL, &choice, &test_error));
  wadg_nvrtc_options(&compiler, set, &choice, &options);
  WADG_SCOPED char *path = wadg_format("%s/%s", folder, set->files[KERNELS_FILE].name);
  nvrtcProgram program = NULL;
  assert_int_equal(
      compiler.nvrtcCreateProgram(&program, set->files[KERNELS_FILE].text, path, 0, NULL, NULL),
      NVRTC_SUCCESS);
  assert_int_equal(compiler.nvrtcCompileProgram(program, options.count, options.words),
                   NVRTC_SUCCESS);
  compiler.nvrtcDestroyProgram(&program);
}

int main(int count, char **words) {
  const int major = count > 1 ? (int)strtol(words[1], NULL, 10) : 13;
  if (wadg_nvrtc_open(&compiler, 80, major, NULL) != WADG_OK || compiler.major != major) {
    printf("SKIPPED: there is no NVRTC %d\n", major);
    return SKIPPED;
  }
  const struct CMUnitTest tests[] = {cmocka_unit_test(both_precisions_compile_to_a_cubin),
                                     cmocka_unit_test(a_newer_gpu_gets_ptx),
                                     cmocka_unit_test(the_tables_are_found_beside_the_source)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
