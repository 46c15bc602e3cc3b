-- Writes the entries of a GPU's operators. An operator's V and P tables are transposes, so its numbers are written
-- once, in square tiles of a pack's length. V takes each tile by rows, which are orbits, and P by columns.
local emit = require("wadggen.emit")
local gpu_tables = require("wadggen.gpu_tables")
local table_store = require("wadggen.table_store")

local list = table_store.list

-- The modes of each column of tiles: V's packs, and then any modes that only P has.
local function group_modes(plan, op, side)
  local V, groups, is_placed, rest = plan.tables[op.name .. "_V"], {}, {}, {}
  for _, mode in ipairs(V and V.modes or {}) do is_placed[mode] = true end
  for mode = 1, plan.Np do rest[#rest + 1] = not is_placed[mode] and mode or nil end
  for _, modes in ipairs({ V and V.modes or {}, rest }) do
    for first = 1, #modes, side do groups[#groups + 1] = table.move(modes, first, first + side - 1, 1, {}) end
  end
  return groups
end

-- NAME_i_k has the i-th pack of orbits and the k-th group of modes. Zeros fill those at the edges.
local function define_tiles(plan, store, op, groups, side)
  for first = 1, op.orbits, side do
    for k, modes in ipairs(groups) do
      local items = {}
      for orbit = first, first + side - 1 do
        local row = op.table[orbit]
        for i = 1, side do
          items[#items + 1] = row and modes[i] and table_store.shorten(plan.literal(row[modes[i]])) or "0"
        end
      end
      store:define(("%s_%d_%d"):format(op.NAME, first // side, k - 1), list(items))
    end
  end
end

-- Defines the macro that lists some of a tile's rows or columns, with each column times its factor.
local function define_part(store, side, way, first, last)
  local name, items = ("TILE_%s_%d_TO_%d"):format(way, first, last), {}
  for outer = first, last do
    for inner = 0, side - 1 do
      local row, column = outer, inner
      if way == "COLUMNS" then row, column = inner, outer end
      items[#items + 1] = ("f%d*x%d"):format(column, row * side + column)
    end
  end
  store:define(("%s(%s, %s)"):format(name, emit.each(side, "f%d", ", "), emit.each(side * side, "x%d", ", ")),
    list(items))
  return name
end

local function factors_of(plan, op, modes, side)
  local factors = {}
  for i = 1, side do
    factors[i] = not modes[i] and 0 or gpu_tables.factor(#op.parts > 1 and plan.operators.classes[modes[i]] + 1 or 1)
  end
  return table.concat(factors, ", ")
end

-- Each of these returns the calls that make a table, and how many packs they give.
local function by_rows(plan, store, each, groups, side)
  local op, name, tiles, calls = each.op, each.name:upper() .. "_PACKS", {}, {}
  local factors = emit.each(side, "f%d", ", ")
  for first = 1, op.orbits, side do
    local part = define_part(store, side, "ROWS", 0, math.min(side - 1, op.orbits - first))
    tiles[#tiles + 1] = ("TAKE(%s, (%s, %s_%d_##k))"):format(part, factors, op.NAME, first // side)
  end
  store:define(("%s(k, %s)"):format(name, factors), list(tiles))
  for k = 1, (#each.modes + side - 1) // side do
    calls[k] = ("%s(%d, %s)"):format(name, k - 1, factors_of(plan, op, groups[k], side))
  end
  return calls, #calls * op.orbits
end

local function by_columns(plan, store, each, groups, side, classes)
  local op, name, group_of, place_of = each.op, each.name:upper() .. "_PACKS", {}, {}
  for k, modes in ipairs(groups) do
    for i, mode in ipairs(modes) do group_of[mode], place_of[mode] = k, i - 1 end
  end
  local tiles, calls, modes, first = {}, {}, each.modes, 1
  for column, mode in ipairs(modes) do
    local k = group_of[mode]
    if not k then
      tiles[#tiles + 1], first = emit.each(side, "0", ", "), column + 1
    elseif group_of[modes[column + 1]] ~= k then
      local part = define_part(store, side, "COLUMNS", place_of[modes[first]], place_of[mode])
      tiles[#tiles + 1] = ("TAKE(%s, (%s, %s_##i##_%d))"):format(part, factors_of(plan, op, groups[k], side),
        op.NAME, k - 1)
      first = column + 1
    end
  end
  store:define(("%s(i, %s)"):format(name, classes), list(tiles))
  for i = 1, (op.orbits + side - 1) // side do calls[i] = ("%s(%d, %s)"):format(name, i - 1, classes) end
  return calls, #calls * #modes
end

--- Stores NAME_ENTRIES for each table. An operator's takes a factor for each class.
---@param plan Plan
---@param store TableStore
return function(plan, store)
  local side, classes, groups = #plan.tables.components, {}, {}
  for c = 1, #plan.variants[#plan.variants].parts do classes[c] = gpu_tables.factor(c) end
  classes = table.concat(classes, ", ")
  store:define("TAKE(part, arguments)", "part arguments")
  for _, each in ipairs(plan.tables) do
    groups[each.op] = groups[each.op] or group_modes(plan, each.op, side)
    local calls, packs = (each.kind == "V" and by_rows or by_columns)(plan, store, each, groups[each.op], side, classes)
    for _ = 1, (each.size - packs) * side do calls[#calls + 1] = 0 end
    store:define(("%s_ENTRIES(%s)"):format(each.name:upper(), classes), list(calls))
  end
  for _, op in ipairs(plan.variants[#plan.variants].operators) do
    if groups[op] then define_tiles(plan, store, op, groups[op], side) end
  end
  for _, stencil in ipairs(plan.derivatives.stencils) do
    local D, items = plan.tables.derivatives[stencil.name], {}
    for i, entry in ipairs(D.entries) do items[i] = table_store.shorten(plan.literal(entry)) end
    store:define(D.NAME .. "_ENTRIES", list(items))
  end
end
