-- Plans how a GPU's block shares out the points and lines of collocated elements. templates/gpu/collocated/team.tpl
-- has the same sizes.
local line_layout = {}

-- What a default block may take. OpenCL 1.2 promises 32 KB, and its devices have work-groups of 64.
local ELEMENT_BYTES = { cuda = 48 * 1024, opencl = 32 * 1024 }
local ELEMENT_THREADS = { cuda = 256, opencl = 64 }
-- A thread holds its points' fields, terms, slopes and metric. More points, or more bytes of fields, would leave a
-- multiprocessor's registers to too few threads, and then spill.
local MOST_ROWS, MOST_OWN_BYTES = 6, 144

local function ceiling(a, b) return (a + b - 1) // b end

-- A thread takes a line's worth of points, or a half, a third and so on. It takes more only to fit a work-group.
local function list_shares(plan)
  local n, shares = plan.lines.points, {}
  local function add(rows)
    if #shares > 0 and rows <= shares[#shares].most_rows then return end
    shares[#shares + 1] = { most_rows = rows, count = n * ceiling(plan.Nfq, rows) }
  end
  for parts = n, 1, -1 do add(ceiling(n, parts)) end
  add(ceiling(plan.Nfq, ELEMENT_THREADS[plan.target] // n))
  return shares
end

local function choose_share(plan, shares)
  local usual = 1
  for i = 2, #shares do
    local rows = shares[i].most_rows
    local fits_registers = rows <= MOST_ROWS and rows * plan.fields * plan.real_bytes <= MOST_OWN_BYTES
    if fits_registers or shares[usual].count > ELEMENT_THREADS[plan.target] then usual = i end
  end
  return usual
end

-- The values at each point that a kernel passes between its threads.
local function count_values(plan, kernel)
  local has = kernel.has
  local lifted = has.surface and kernel.term_geometry == "curved" and plan.Nb or 0
  local stores_points = kernel.takes.rhs or kernel.takes.residual
  local shares_fields = has.trace or stores_points and plan.layout.stores_in_order
  return math.max(shares_fields and plan.fields or 0, (has.volume or has.surface) and 2 * plan.Na + lifted or 0)
end

---@class LineLayout
---@field modes {most_rows: integer, count: integer}[] for each value of ROWS, that and an element's threads
---@field usual integer the default's place among them
---@field room integer values of each point that shared memory holds at once. Any more take turns.
---@field stores_in_order boolean whether field arrays are stored through shared memory, for want of whole packs
---@field packs fun(kernel: table): integer an element's shared memory, in packs of 16 bytes

---@param plan Plan
---@return LineLayout
function line_layout.plan(plan)
  local value_bytes = plan.Nfq * (plan.lines.points | 1) * plan.real_bytes
  local layout = { modes = list_shares(plan),
    room = math.min(ELEMENT_BYTES[plan.target] // value_bytes, plan.Na + plan.fields) }
  layout.usual = choose_share(plan, layout.modes)
  layout.stores_in_order = plan.fields * plan.real_bytes % 16 ~= 0 and layout.room >= plan.fields
  function layout.packs(kernel) return ceiling(math.min(layout.room, count_values(plan, kernel)) * value_bytes, 16) end
  return layout
end

--- As `block_layout.measure`.
---@param plan Plan
---@param shape integer the place of ROWS among its values
---@param kernel table
---@param block integer elements per block
---@return integer threads
---@return integer shared_bytes
function line_layout.measure(plan, _, shape, kernel, block)
  return ceiling(block * plan.layout.modes[shape].count, 32) * 32, 16 * block * plan.layout.packs(kernel)
end

return line_layout
