/* ---- This set and its memory, as the engine takes them ---- */
% local functions = {"name", "medium", "waves", "wall", "source", "basis", "stage_shares", "matrix_weights",
%   "from_nodal", "to_nodal", piola and "mapped_coefficients" or "family_coefficients"}
% for _, geometry in ipairs(geometries) do functions[#functions + 1] = geometry .. "_geometry" end
% functions[#functions + 1] = size.BOX_WEIGHTS_SIZE and "box_weights" or nil

static int own_constant(void *user, const char *name) {
  (void)user;
% for _, constant in ipairs(constants) do
  if (strcmp(name, "${constant.name}") == 0) return ${PREFIX}_${constant.name};
% end
  return -1;
}

static const void *own_table(void *user, const char *name) {
  (void)user;
  return ${prefix}_table(name) ? (const void *)${prefix}_table(name) : ${prefix}_integer_table(name);
}

static wadg_set_function own_function(void *user, const char *name) {
  (void)user;
% for _, name in ipairs(functions) do
  if (strcmp(name, "${name}") == 0) return (wadg_set_function)${prefix}_${name};
% end
  return NULL;
}

static wadg_status check_code(void *user, int code, const char *action, wadg_error *error) {
  if (code) ((domain *)user)->code = code;
  WADG_REQUIRE(!code, WADG_ERROR_DEVICE, "%s failed with status %d", action, code);
  return WADG_OK;
}

% local most = 0
% for _, each in ipairs(kernels) do most = math.max(most, #each.arguments) end
enum { MOST_ARGUMENTS = ${most} };
/* Each argument is an array, an int or a real. */
static const struct {
  const char *name, *types, *arguments[MOST_ARGUMENTS];
} SIGNATURES[${PREFIX}_KERNEL_COUNT] = {
% for _, each in ipairs(kernels) do
%   local types = arguments_of(each, function(it) return it.size and "a" or it.type:sub(1, 1) end):gsub("%A", "")
    {"${each.name}", "${types}",
     {${arguments_of(each, function(it) return emit.string(it.name) end):gsub(",\n", ", ")}}},
% end
};

static wadg_status launch_own(void *user, const char *name, int count, const wadg_named *given, wadg_error *error) {
  int kernel = 0, integers[MOST_ARGUMENTS];
  ${prefix}_real reals[MOST_ARGUMENTS];
  void *arguments[MOST_ARGUMENTS];
  while (kernel < ${PREFIX}_KERNEL_COUNT && strcmp(SIGNATURES[kernel].name, name) != 0) kernel++;
  WADG_CHECK_INPUT(kernel < ${PREFIX}_KERNEL_COUNT, "the set has no kernel %s", name);
  const char *types = SIGNATURES[kernel].types;
  for (int i = 0; types[i]; i++) {
    const wadg_named *found = given;
    while (found < given + count - 1 && strcmp(found->name, SIGNATURES[kernel].arguments[i]) != 0) found++;
    if (types[i] == 'i') integers[i] = (int)found->value, arguments[i] = &integers[i];
    else if (types[i] == 'r') reals[i] = (${prefix}_real)found->value, arguments[i] = &reals[i];
    else arguments[i] = found->array;
  }
  return check_code(user, ${prefix}_call(kernel, arguments, ((domain *)user)->context), name, error);
}

static wadg_status create_own(void *user, size_t bytes, void **array, wadg_error *error) {
  *array = ${prefix}_memory_create(bytes, ((domain *)user)->context);
  WADG_REQUIRE(*array, WADG_ERROR_MEMORY, "cannot allocate %zu bytes for the kernels", bytes);
  return WADG_OK;
}
% for _, way in ipairs({"write", "read"}) do

static wadg_status ${way}_own(void *user, void *array, size_t offset, size_t bytes,
    ${way == "write" and "const " or ""}void *host, wadg_error *error) {
  const int code = ${prefix}_memory_${way}(array, offset, bytes, host, ((domain *)user)->context);
  return check_code(user, code, "a copy ${way == "write" and "to" or "from"} the kernels' memory", error);
}
% end

static wadg_status start_engine(domain *self, wadg_error *error) {
  const wadg_descriptor set = {self, own_constant, own_table, own_function, launch_own};
  const wadg_device_calls device =
      {self, ${is_gpu and "true" or "false"}, create_own, ${prefix}_memory_destroy,
       write_own, read_own, NULL, NULL, NULL};
  self->engine.mesh = self->mesh, self->engine.device = device;
  return wadg_engine_start(&self->engine, 1, &set, error);
}
