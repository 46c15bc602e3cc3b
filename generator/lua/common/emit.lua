-- Prints numbers, tables and straight-line arithmetic as C.
local emit = {}

---@alias Literal fun(value: number): string

local function literal(format, suffix, smallest)
  return function(value)
    if value < smallest and value > -smallest then return "0" end
    local text = format:format(value)
    return text:find("[.e]") and text .. suffix or text
  end
end

--- Literals by type, with enough digits to read back the same value.
---@type table<string, Literal>
emit.literals = {
  f32 = literal("%.9g", "f", 1e-30),
  f64 = literal("%.17g", "", 1e-30),
  int = function(value) return ("%d"):format(value) end,
}

local function wrap(items, indent)
  local lines, first, width = {}, 1, 0
  for i = 1, #items do
    width = width + #items[i] + 2
    if i == #items or width + #items[i + 1] > 94 then
      lines[#lines + 1] = table.concat(items, ", ", first, i)
      first, width = i + 1, 0
    end
  end
  return table.concat(lines, ",\n" .. indent)
end

--- The initialiser of a one- or two-dimensional array.
---@param values Matrix|number[]
---@param print Literal
---@return string
function emit.array(values, print)
  local items = {}
  if type(values[1]) ~= "table" then
    for i = 1, #values do items[i] = print(values[i]) end
    return "{" .. wrap(items, "   ") .. "}"
  end
  for i, row in ipairs(values) do items[i] = emit.array(row, print) end
  return "{\n  " .. table.concat(items, ",\n  ") .. "}"
end

--- Any text as a string literal.
---@param text string
---@return string
function emit.string(text)
  return '"' .. text:gsub('[%c"\\?\128-\255]', function(byte) return ("\\%03o"):format(byte:byte()) end) .. '"'
end

--- Any text, made safe inside a comment.
---@param text string
---@return string
function emit.comment(text)
  return (text:gsub("[%c\\*?]", " "))
end

--- `pattern` for each name, which replaces its $. Its place, from 0, replaces a #.
---@param names string[]
---@param pattern string
---@param ending? string follows the last one, if there is any
---@return string
function emit.names(names, pattern, ending)
  local lines, items = {}, {}
  for i, name in ipairs(names) do
    items[#items + 1] = pattern:gsub("%$", name):gsub("#", i - 1)
    if #table.concat(items) > 70 or i == #names then lines[#lines + 1], items = table.concat(items, ", "), {} end
  end
  return table.concat(lines, ",\n") .. (names[1] and ending or "")
end

--- `pattern` for each index from 0, which replaces every %d in it.
---@param count integer
---@param pattern string
---@param separator string
---@return string
function emit.each(count, pattern, separator)
  local items = {}
  for i = 1, count do items[i] = pattern:gsub("%%d", i - 1) end
  return table.concat(items, separator)
end

--- A sum of terms {coefficient, expression}, without zeros and without products by one.
---@param terms {[1]: number, [2]: string}[]
---@param print Literal
---@return string sum
---@return integer flops
function emit.sum(terms, print)
  local pieces, flops, width = {}, -1, 0
  for _, term in ipairs(terms) do
    local size = math.abs(term[1])
    if size ~= 0 then
      local sign = term[1] < 0 and " - " or " + "
      if #pieces == 0 then sign = term[1] < 0 and "-" or "" end
      local piece = sign .. (size == 1 and term[2] or print(size) .. " * " .. term[2])
      width = width + #piece
      if width > 80 and #pieces > 0 then piece, width = "\n   " .. piece, #piece end
      pieces[#pieces + 1] = piece
      flops = flops + (size == 1 and 1 or 2)
    end
  end
  return #pieces > 0 and table.concat(pieces) or "ZERO", math.max(flops, 0)
end

local function is_hadamard(A)
  for _, row in ipairs(A) do
    for _, value in ipairs(row) do
      if math.abs(value) ~= 1 then return false end
    end
  end
  return #A == 4 and #A[1] == 4
end

--- Statements for out = A in, on strided arrays. A Hadamard matrix becomes butterflies.
---@param A Matrix
---@param print Literal
---@return string statements
---@return integer flops
function emit.mix(A, print)
  local lines, flops = {}, 0
  for j = 1, #A[1] do
    for _, row in ipairs(A) do
      if row[j] ~= 0 then
        lines[#lines + 1] = ("const lane x%d = in[%d * in_stride];"):format(j - 1, j - 1)
        break
      end
    end
  end
  local butterflies = is_hadamard(A)
  if butterflies then
    lines[#lines + 1] = "const lane sum0 = x0 + x1, gap0 = x0 - x1, sum2 = x2 + x3, gap2 = x2 - x3;"
    flops = 4
  end
  for i, row in ipairs(A) do
    local terms = {}
    for j = 1, #row, butterflies and 2 or 1 do
      local name = not butterflies and "x" or row[j] == row[j + 1] and "sum" or "gap"
      terms[#terms + 1] = { row[j], name .. j - 1 }
    end
    table.sort(terms, function(a, b)
      if (a[1] > 0) ~= (b[1] > 0) then return a[1] > 0 end
      return a[2] < b[2]
    end)
    local sum, cost = emit.sum(terms, print)
    lines[#lines + 1] = ("out[%d * out_stride] = %s;"):format(i - 1, sum)
    flops = flops + cost
  end
  return table.concat(lines, "\n"), flops
end

return emit
