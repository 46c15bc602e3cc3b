-- Writes the entries of a CPU's operators. The dense variant's rows are the factored one's with a sign for each
-- class, and the low table has some of the volume's columns. So rows are cut into runs, and a run that recurs, with
-- either sign, is written once. Runs match by their digits, so sharing changes no value.
local emit = require("wadggen.emit")
local table_store = require("wadggen.table_store")

local SHORTEST_SHARED = 3 -- numbers

---@class EntryRun
---@field row number[] the first that has it
---@field first integer column
---@field size integer
---@field sign 1|-1 of its first entry that is not zero
---@field uses integer
---@field name? string of its macro

---@alias RunUse {run: EntryRun, sign: 1|-1}

-- The last column of each run.
local function cuts_of(plan, op)
  local is_low, cuts, columns = {}, {}, #op.table[1]
  if plan.has_volume_rule and op.name ~= "trace" and op.name ~= "lift" then
    for _, mode in ipairs(plan.derivatives.low_modes) do is_low[mode] = true end
  end
  local function kind(column)
    local mode = op.name == "low" and plan.derivatives.low_modes[column] or column - 1
    return 2 * plan.operators.classes[mode + 1] + (is_low[mode] and 1 or 0)
  end
  for column = 1, columns do
    if column == columns or kind(column) ~= kind(column + 1) then cuts[#cuts + 1] = column end
  end
  return cuts
end

-- The run that has a row's columns from `first` to `last`. One call makes its key, since most are never printed.
---@return RunUse
local function use_run(plan, known, row, first, last)
  local lead, values = first, {}
  while lead < last and row[lead] == 0 do lead = lead + 1 end
  local sign = row[lead] < 0 and -1 or 1
  for k = first, last do values[k - first + 1] = sign * row[k] + 0.0 end -- the sum turns -0 into 0
  local key = plan.real_bytes == 4 and ("%.9g "):rep(#values):format(table.unpack(values))
    or ("d"):rep(#values):pack(table.unpack(values))
  local run = known[key] or { row = row, first = first, size = #values, sign = sign, uses = 0 }
  known[key], run.uses = run, run.uses + 1
  return { run = run, sign = sign * run.sign }
end

---@return RunUse[][] rows
local function cut_rows(plan, op, known)
  local cuts, rows = cuts_of(plan, op), {}
  for o, row in ipairs(op.table) do
    rows[o] = {}
    for i, last in ipairs(cuts) do rows[o][i] = use_run(plan, known, row, (cuts[i - 1] or 0) + 1, last) end
  end
  return rows
end

local function append_numbers(plan, items, run, sign)
  for k = run.first, run.first + run.size - 1 do
    items[#items + 1] = table_store.shorten(plan.literal(sign * run.row[k]))
  end
  return items
end

local function define_minus(store, size)
  local names = {}
  for i = 1, size do names[i] = "x" .. i end
  store:define(("NEGATE%d(%s)"):format(size, table.concat(names, ", ")), emit.names(names, "-$"))
  store:define(("MINUS%d(run)"):format(size), ("NEGATE%d(run)"):format(size))
end

local function define_operators(plan, store)
  local known, cut, names, runs, has_minus = {}, {}, store.known, 0, {}
  -- The factored variant is first, so that its runs keep their signs and compile as plain numbers.
  for i = #plan.variants, 1, -1 do
    for _, op in ipairs(plan.variants[i].operators) do
      cut[#cut + 1] = { op = op, rows = cut_rows(plan, op, known) }
      names[op] = ("%s_%s_ENTRIES"):format(plan.variants[i].name:upper(), op.NAME)
    end
  end
  local function append_run(items, use)
    local run, size = use.run, use.run.size
    if run.uses == 1 or size < SHORTEST_SHARED then return append_numbers(plan, items, run, use.sign) end
    if not run.name then
      run.name, runs = "RUN" .. runs, runs + 1
      store:define(run.name, table_store.list(append_numbers(plan, {}, run, 1)))
    end
    if use.sign < 0 and not has_minus[size] then
      define_minus(store, size)
      has_minus[size] = true
    end
    items[#items + 1] = use.sign < 0 and ("MINUS%d(%s)"):format(size, run.name) or run.name
  end
  for _, each in ipairs(cut) do
    local lines = {}
    for o, row in ipairs(each.rows) do
      local items = {}
      for _, use in ipairs(row) do append_run(items, use) end
      lines[o] = table_store.list(items)
    end
    store:define(names[each.op], "{" .. table.concat(lines, ",\n") .. "}")
  end
end

--- An operator's initialiser. The first call stores those of every variant, since they share their runs.
---@param plan Plan
---@param store TableStore
---@param op table
---@return string
return function(plan, store, op)
  if not store.known[op] then define_operators(plan, store) end
  return store.known[op]
end
