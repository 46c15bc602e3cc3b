-- Writes manifest.json, which is all that the runtime knows about a set.
local json_layout = require("wadggen.json_layout")
local tuning = require("wadggen.tuning")

local FORMAT_VERSION = 3

-- At most, in the lists of a face's points and the Piola form's face_parts and face_turns.
local function constant_memory(plan)
  local points = #plan.operators.face_permutations * plan.Nfq + #plan.variants[#plan.variants].face_points
  local turns = plan.piola and plan.piola.turns
  local reals = turns and 2 * plan.faces * plan.fields + #turns * #turns[1]
    or plan.faces * (plan.piola and plan.fields or plan.dimension)
  return { tables = turns and 4 or 3, bytes = 2 * points + reals * plan.real_bytes }
end

-- The four tables of a line's operators, and any face_turns.
local function collocated_constant_memory(plan)
  local n, turns = plan.lines.points, plan.piola and plan.piola.turns
  local reals = 4 * (n // 2) * (n - n // 2) + 3 * n + (turns and #turns * #turns[1] or 0)
  return { tables = turns and 5 or 4, bytes = reals * plan.real_bytes }
end

---@param plan Plan
---@param files table<string, string> file names by role
---@return string
return function(plan, files)
  local constants = {}
  for _, constant in ipairs(plan.constants) do constants[constant.name] = constant.value end
  local kernels = {}
  for i, kernel in ipairs(plan.kernels) do
    local arguments = {}
    for k, argument in ipairs(kernel.arguments) do
      arguments[k] = { name = argument.name, type = argument.type, size = argument.size,
        written = argument.written or nil, from_first = argument.is_traces or nil,
        interleaved = argument.size and not argument.is_traces and not argument.plain or nil }
    end
    kernels[i] = { name = kernel.name, arguments = arguments, launches = tuning.launches(plan, kernel),
      dominant = kernel.has.volume and kernel.has.advance }
  end
  return json_layout({
    format = "wadg-kernel-set", format_version = FORMAT_VERSION, generator = "wadggen " .. plan.version,
    command = plan.command, name = plan.prefix, macro_prefix = plan.PREFIX, target = plan.target,
    files = files, constants = constants, parameters = plan.parameters, kernels = kernels,
    constant_memory = plan.target == "opencl"
      and (plan.collocated and collocated_constant_memory or constant_memory)(plan) or nil,
  })
end
