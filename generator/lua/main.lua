-- The generator's entry point, and the `wadg` table that scripts use.
local native = require("wadggen.native")
local load_text = require("wadggen.loading")
local operators = require("wadggen.operators")
local plan_set = require("wadggen.plan")
local render = require("wadggen.render")
local request = require("wadggen.request")
local template = require("wadggen.template")

local function resolve(folder, path)
  return path:find("^/") and path or folder .. "/" .. path
end

-- Makes a failure name the script's line, unless it already names a template's or script's.
local function blame_caller(action)
  return function(...)
    local done, result = pcall(action, ...)
    if done then return result end
    local message = tostring(result):gsub("^usage: ", ""):gsub("^wadggen%.%w+:%d+: ", "")
    error(message, message:find("^[^\n]-:%d+: ") and 0 or 2)
  end
end

local function script_api(defaults, script, parent, add_set, outputs)
  local script_folder = script:match("^(.*)/") or "."
  local wadg = { version = native.version, options = defaults }

  local function complete(options)
    if type(options) == "table" and type(options.equation) == "string" and options.equation:find("[./]") then
      local given = options
      options = {}
      for key, value in pairs(given) do options[key] = value end
      options.equation = resolve(script_folder, given.equation)
    end
    return request.complete(options, defaults)
  end

  --- Requests a kernel set, and returns its plan.
  ---@param options Request
  ---@return Plan
  function wadg.generate(options)
    local set = complete(options)
    set.templates = options.templates and resolve(script_folder, options.templates) or defaults.templates
    set.script = request.file_name(script)
    return add_set(set, resolve(parent, set.out or set.prefix))
  end

  --- Plans a set without writing it, for templates of one's own.
  ---@param options Request
  ---@return Plan
  function wadg.plan(options)
    return plan_set(complete(options))
  end

  ---@param options Request
  ---@return table<string, Matrix|number[]|integer>
  function wadg.operators(options)
    return operators.compute(complete(options))
  end

  ---@param element "tet"|"hex"|"tri"|"quad"
  ---@param degree integer
  ---@return Rule
  function wadg.rule(element, degree)
    return native.rule(element, degree)
  end

  --- Renders a template file, whose path is relative to the script.
  ---@param path string
  ---@param values? table a plan, or any table
  ---@return string
  function wadg.render(path, values)
    path = resolve(script_folder, path)
    return template.render(native.read_text(path), path, render.scope(values or {}))
  end

  --- Adds a file to the output, which is written when the script has ended well.
  ---@param name string relative to the output folder
  ---@param text string
  function wadg.write(name, text)
    if type(name) ~= "string" or type(text) ~= "string" then error("write takes a file name and a string", 0) end
    outputs[#outputs + 1] = { parent, name, text }
  end

  for name, value in pairs(wadg) do
    if type(value) == "function" then wadg[name] = blame_caller(value) end
  end
  return wadg
end

---@param options Request from the command line
---@param script? string
---@param folder? string
---@param is_for_runtime boolean
---@return Output[] outputs
---@return string[] folders of the sets
---@return string[] warnings
return function(options, script, folder, is_for_runtime)
  local outputs, folders, taken, warnings, warned = {}, {}, {}, {}, {}
  local function add_set(set, destination)
    if taken[destination] then error(("two sets would be written to '%s'"):format(destination), 0) end
    taken[destination], folders[#folders + 1] = true, destination
    local plan = plan_set(set)
    for _, warning in ipairs(plan.equation.warnings) do
      if not warned[warning] then warnings[#warnings + 1], warned[warning] = "warning: " .. warning, true end
    end
    for _, file in ipairs(render.files(plan, is_for_runtime)) do
      outputs[#outputs + 1] = { destination, file[1], file[2], prefix = plan.prefix }
    end
    return plan
  end

  if not script then
    local set = request.complete({}, options)
    add_set(set, folder or "generated/" .. set.prefix)
    return outputs, folders, warnings
  end
  local wadg = script_api(options, script, folder or "generated", add_set, outputs)
  local text = native.read_text(script)
  if not text:find("%S") then error(script .. " is empty", 0) end
  load_text(text, "@" .. script, setmetatable({ wadg = wadg }, { __index = _G }))()
  return outputs, folders, warnings
end
