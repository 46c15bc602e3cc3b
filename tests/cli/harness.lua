-- Runs programs for the specs, in a scratch folder under the build.
local json = require("dkjson")

local harness = { source = os.getenv("WADG_SOURCE"), build = os.getenv("WADG_BUILD") }
harness.wadg, harness.wadggen = harness.build .. "/bin/wadg", harness.build .. "/bin/wadggen"
harness.meshes, harness.python = harness.source .. "/tests/meshes/", os.getenv("WADG_PYTHON_ENV") .. "/bin/python"
harness.public = (os.getenv("WADG_PUBLIC_MESHES") or harness.source .. "/../shared/meshes/public") .. "/"
harness.nvcc = os.getenv("WADG_NVCC")

function harness.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

function harness.read(path)
  local file = io.open(path, "rb")
  if not file then return nil end
  local text = file:read("a")
  file:close()
  return text
end

function harness.write(path, text)
  local file = assert(io.open(path, "wb"))
  assert(file:write(text))
  assert(file:close())
  return path
end

local function flatten(words, list)
  for _, word in ipairs(words) do
    if type(word) == "table" then flatten(word, list) else list[#list + 1] = harness.quote(word) end
  end
  return list
end

-- Nested lists are spliced in. `env` and `cwd` are optional keys.
function harness.command(words)
  local list = { "env" }
  for name, value in pairs(words.env or {}) do list[#list + 1] = harness.quote(name .. "=" .. value) end
  return (words.cwd and "cd " .. harness.quote(words.cwd) .. " && " or "") .. table.concat(flatten(words, list), " ")
end

function harness.shell(line)
  local errors = os.tmpname()
  local pipe = assert(io.popen(("(%s) 2>%s </dev/null"):format(line, errors)))
  local result = { out = pipe:read("a"), line = line }
  result.status = select(3, pipe:close())
  result.err = harness.read(errors)
  os.remove(errors)
  return result
end

function harness.run(words)
  return harness.shell(harness.command(words))
end

local function account(result)
  return ("%s\nexit status %d\n%s%s"):format(result.line, result.status, result.out:sub(-3000), result.err:sub(-3000))
end

function harness.ok(words)
  local result = type(words) == "string" and harness.shell(words) or harness.run(words)
  if result.status ~= 0 then error(account(result), 2) end
  return result
end

-- The program must exit with `status`, and say all of the words on standard error.
function harness.fails(words, status, ...)
  local result = harness.run(words)
  local explained = result.status == status and not result.err:find("Sanitizer")
  for _, expected in ipairs({ ... }) do explained = explained and result.err:find(expected, 1, true) end
  if not explained then
    error(("expected status %d and: %s\n%s"):format(status, table.concat({ ... }, " | "), account(result)), 2)
  end
  return result
end

function harness.json(words)
  local result = harness.ok({ words, "--json", env = words.env, cwd = words.cwd })
  local value, after = json.decode(result.out)
  if not value or result.out:find("%S", after) then error("not one JSON object:\n" .. result.out, 2) end
  return value
end

harness.decode = json.decode
-- What most solves in the tests want: no tuning, and no dependence on the machine's GPU.
harness.plainly = { "--no-tune", "--backend", "cpu", "--threads", 1 }
harness.mpirun = { "timeout", 200, "mpirun", "--oversubscribe", "--allow-run-as-root",
  "--mca", "mpi_yield_when_idle", 1 }

-- On Arm, clang 14 knows only the second.
harness.native = harness.ok({ "uname", "-m" }).out:find("x86") and "-march=native" or "-mcpu=native"

-- The end of a test's name, which leaves it to test-all unless it is in the usual sample.
function harness.unless(is_sampled) return is_sampled and "" or " #all" end

function harness.solve(words)
  return harness.json({ harness.wadg, "run", harness.plainly, words, env = words.env, cwd = words.cwd })
end

function harness.scratch(suffix)
  local folder = harness.build .. "/tests/scratch/" .. os.getenv("WADG_TEST") .. (suffix or "")
  harness.ok({ "rm", "-rf", folder })
  harness.ok({ "mkdir", "-p", folder })
  return folder .. "/"
end

function harness.exists(path)
  return harness.run({ "test", "-e", path }).status == 0
end

function harness.list(folder)
  local names = {}
  for name in harness.ok({ "ls", "-A", folder }).out:gmatch("[^\n]+") do names[#names + 1] = name end
  return names
end

function harness.close(found, expected, relative, what)
  local is_close = math.abs(found - expected) <= relative * math.abs(expected)
  if not is_close then
    error(("%s: %.15g is not within %g of %.15g"):format(what or "value", found, relative, expected), 2)
  end
end

-- The rows of numbers in a CSV file, and its heading.
function harness.csv(path)
  local heading, body = assert(harness.read(path), path):match("^([^\n]*)\n(.*)$")
  local rows = {}
  for line in body:gmatch("[^\n]+") do
    local row = {}
    for cell in line:gmatch("[^,]+") do row[#row + 1] = assert(tonumber(cell), cell) end
    rows[#rows + 1] = row
  end
  return rows, heading
end

function harness.peak(rows, column)
  local largest = 0
  for _, row in ipairs(rows) do largest = math.max(largest, math.abs(row[column])) end
  return largest
end

return harness
