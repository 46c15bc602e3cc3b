-- Numbers as programs, spreadsheets and people write them, with either decimal mark.
local numerals = {}

local other_mark = { ["."] = ",", [","] = "." }
local plain_under = { ["."] = "^[%d.eE+-]*$", [","] = "^[%d,eE+-]*$" }

local function in_plain_characters(cell)
  if cell:find("[\128-\255'( ]") then
    cell = cell:gsub("\u{2212}", "-"):gsub("\u{2013}", "-"):gsub("^'", ""):gsub("^%((%d.*)%)$", "-%1")
      :gsub("\u{2019}", "'"):gsub("[ ']%f[%d](%d%d%d)%f[%D]", "%1")
  end
  -- Fortran writes D for E, and no letter before an exponent of three digits.
  local digits, exponent = cell:match("^([-+]?[%d.,]+)[dD]([-+]?%d+)$")
  if not digits then digits, exponent = cell:match("^([-+]?%d?%.%d+)([-+]%d%d%d)$") end
  return digits and digits .. "e" .. exponent or cell
end

local function without_thousands(text, separator)
  local sign, lead, groups, rest = text:match("^([-+]?)([1-9]%d?%d?)(%" .. separator .. "[%d" .. separator .. "]+)(.*)")
  if not sign or groups:gsub("%" .. separator .. "%d%d%d", "") ~= "" or rest:find("[eE]") then return nil end
  return sign .. lead .. groups:gsub("%D", "") .. rest
end

local function finite(text, mark)
  if not text:find(plain_under[mark]) then return nil end
  local value = tonumber(mark == "," and text:gsub(",", ".") or text)
  return value and value - value == 0 and value + 0.0 or nil
end

---@param cell string
---@param mark "."|"," of decimals; the other may part thousands
---@return number? value if the cell is a finite number
function numerals.read(cell, mark)
  local value = finite(cell, mark)
  if value or not cell:find("%d") then return value end
  local text = in_plain_characters(cell)
  if text:find(other_mark[mark], 1, true) then text = without_thousands(text, other_mark[mark]) end
  return text and finite(text, mark)
end

---@param cell? string
---@return boolean is_number under either decimal mark
function numerals.is_number(cell)
  return cell ~= nil and (numerals.read(cell, ".") or numerals.read(cell, ",")) ~= nil
end

--- The decimal mark that a cell proves. One such as 1,250 only suggests its own.
---@param cell string
---@return string? mark
---@return boolean? is_proof
function numerals.mark_of(cell)
  local by_point, by_comma = numerals.read(cell, "."), numerals.read(cell, ",")
  if by_point == by_comma then return nil end
  if by_point and by_comma then return cell:match("[.,]"), false end
  return by_point and "." or ",", true
end

local failures = { nan = true, inf = true, infinity = true, ["\u{221E}"] = true, ["n/a"] = true, na = true,
  ["<na>"] = true, null = true, ["#nv"] = true, ["#na"] = true }

--- Whether a cell is what programs write where they have no number, such as NaN, #DIV/0! or Fortran's ****.
---@param cell string
---@return boolean
function numerals.is_failure(cell)
  return failures[cell:lower():match("^[-+]?(.*)")]
    or (cell:find("^#[%u/0\128-\255]+[!?]$") or cell:find("^#%u/%u$") or cell:find("^%*%*%*+$")) ~= nil
end

---@param cell string
---@return boolean
function numerals.is_date_or_clock(cell)
  return (cell:find("%d:%d%d") or cell:find("^%d+([-/.])%w+%1%d+") or cell:find("^%d+ days?$")) ~= nil
end

local hedges = { [""] = true, about = true, approx = true, ca = true, circa = true }

--- Whether a cell is a number with something beside it, such as ~3 or 3 Pa. Channel 3 is a name.
---@param cell string
---@return boolean
function numerals.is_spoilt(cell)
  local before, after = cell:match("^(%D*)%d[%d.,eE+-]*(.*)")
  if not before or numerals.is_date_or_clock(cell) then return false end
  return hedges[before:lower():gsub("%A", "")] and not before:find("[\195-\225\227-\255]") and after:find("^ ?%S*$")
    and true or cell:find("^%S*%s*[-+]?%d+[.,]%d+$") ~= nil
end

return numerals
