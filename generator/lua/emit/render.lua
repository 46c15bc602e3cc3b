-- Renders the files of a planned kernel set.
local block_layout = require("wadggen.block_layout")
local cpu_entries = require("wadggen.cpu_entries")
local emit = require("wadggen.emit")
local engine_text = require("wadggen.engine_text")
local gpu_entries = require("wadggen.gpu_entries")
local gpu_tables = require("wadggen.gpu_tables")
local host_tables = require("wadggen.host_tables")
local interface = require("wadggen.interface")
local kernels = require("wadggen.kernels")
local manifest = require("wadggen.manifest")
local matrix = require("wadggen.matrix")
local native = require("wadggen.native")
local table_store = require("wadggen.table_store")
local template = require("wadggen.template")

local render = {}

local BINDINGS = {
  { language = "python", ending = ".py", comment = "#" },
  { language = "fortran", ending = "_module.f90", comment = "!" },
}

local function exists(path)
  local file = io.open(path)
  return file and file:close()
end

local function find_template(folder, name)
  local path = folder and folder .. "/" .. name .. ".tpl"
  if path and exists(path) then return native.read_text(path), path end
  path = "templates/" .. name .. ".tpl"
  return native.files[path] or error(("there is no template '%s'"):format(name), 3), path
end

--- What a template sees: `values`, the plan, the emitters, the `store` of long tables, and include(name, values).
---@param plan Plan
---@param values? table
---@param store? TableStore
---@return table
function render.scope(plan, values, store)
  store = store or table_store.new()
  local scope = { emit = emit, matrix = matrix, parameters_of = kernels.parameters,
    arguments_of = kernels.list, block_layout = block_layout, gpu_tables = gpu_tables,
    interface = interface, engine_text = engine_text, plan = plan,
    store = store, host_tables = host_tables, cpu_entries = cpu_entries, gpu_entries = gpu_entries }
  for key, value in pairs(values or {}) do scope[key] = value end
  function scope.include(name, inner)
    local text, path = find_template(plan.templates, name)
    return (template.render(text, path, render.scope(plan, inner, store)):sub(1, -2))
  end
  return setmetatable(scope, { __index = plan })
end

---@param plan Plan
---@param is_for_runtime? boolean leaves out the files that the runtime does not read
---@return {[1]: string, [2]: string}[] files names and contents, the manifest last
function render.files(plan, is_for_runtime)
  if plan.templates and not exists(plan.templates .. "/.") then
    error(("the template folder '%s' does not exist"):format(plan.templates), 0)
  end
  local endings = { cuda = ".cu", opencl = ".cl", c = ".c" }
  local recipe = {
    { "header", ".h", "set/header" },
    { "tuning", "_tuning.h", "set/tuning" },
    { "kernels", endings[plan.target], plan.is_gpu and "gpu/source" or "cpu/source" },
    { "host", "_host.c", "set/host" },
    plan.target == "opencl" and { "launchers", "_launch.c", "gpu/opencl_launchers" } or nil,
  }
  if not is_for_runtime then
    table.insert(recipe, 5, { "selftest", "_selftest.c", "set/selftest" })
    table.insert(recipe, 6, { "domain", "_domain.c", "domain/source" })
  end
  -- The sources fill the store, so its file comes after them.
  recipe[#recipe + 1] = { "tables", "_tables.h", "set/tables" }
  local include, files, names = render.scope(plan).include, {}, {}
  local include_whole = render.scope(plan, nil, table_store.new(true)).include
  for i, entry in ipairs(recipe) do
    -- OpenCL's compiler is given the text alone.
    local text = (entry[2] == ".cl" and include_whole or include)(entry[3])
    names[entry[1]] = plan.prefix .. entry[2]
    if entry[1] == "domain" then text = engine_text.rename(text, files[1][2], plan) end
    files[i] = { plan.prefix .. entry[2], include("set/banner") .. "\n" .. text .. "\n" }
  end
  for _, binding in ipairs(BINDINGS) do
    if (plan.bindings or ""):find(binding.language) then
      local banner = include("set/banner"):gsub("^/%*", "  "):gsub(" %*/$", ""):gsub("[^\n]+", function(line)
        return binding.comment .. line:sub(3)
      end)
      names[binding.language] = plan.prefix .. binding.ending
      files[#files + 1] = { names[binding.language], banner .. "\n"
        .. include("bindings/" .. binding.language, { declared = interface.read(files[1][2], plan.prefix) }) .. "\n" }
    end
  end
  if plan.npy then
    for name, value in pairs(plan.operators) do
      if type(value) == "table" then files[#files + 1] = { "operators/" .. name .. ".npy", matrix.npy(value) } end
    end
  end
  files[#files + 1] = { "manifest.json", manifest(plan, names) }
  return files
end

return render
