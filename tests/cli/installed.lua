-- An installed copy, and copies of the examples, outside the checkout.
local h = require("harness")

local installed = {}

-- The prefix is moved after installing, which a relocatable package must not notice.
function installed.create()
  local root = h.ok({ "mktemp", "-d" }).out:gsub("\n", "/")
  h.ok({ "cmake", "--install", h.build, "--prefix", root .. "first" })
  h.ok({ "mv", root .. "first", root .. "prefix" })
  h.ok({ "cp", "-r", h.source .. "/examples", root })
  h.ok({ "cp", "-r", h.source .. "/tests/released/examples", root .. "examples/released" })
  h.ok({ "cp", "-r", h.source .. "/tests/released/examples-2d44c70", root .. "examples/2d44c70" })
  return root
end

-- Returns the example's build folder.
function installed.build(root, example, options)
  local build = root .. "build-" .. example
  h.ok({ "cmake", "-S", root .. "examples/" .. example, "-B", build, "-DCMAKE_PREFIX_PATH=" .. root .. "prefix",
    options or {} })
  h.ok({ "cmake", "--build", build })
  return build
end

function installed.run_example(root, example)
  assert(h.ok({ installed.build(root, example) .. "/example" }).out:find("error in"), example)
end

-- Runs the commands that the example's first comment gives, or else the example alone.
function installed.run_python(root, example)
  local folder = root .. "examples/" .. example
  local commands = h.read(folder .. "/example.py"):match('first:\n\n(.-)"""') or "python example.py"
  local path = ("%s/bin:%sprefix/bin:%s"):format(os.getenv("WADG_PYTHON_ENV"), root, os.getenv("PATH"))
  assert(h.ok({ "sh", "-ec", commands, cwd = folder, env = { PATH = path } }).out:find("error in"), example)
end

function installed.run_script(root, script)
  local out = root .. "out-" .. script:gsub("/", "-")
  h.ok({ root .. "prefix/bin/wadggen", "--order", 2, "--form", "strong-weak", "--out", out,
    root .. "examples/" .. script .. ".lua" })
  assert(h.ok({ "find", out, "-name", "manifest.json" }).out ~= "", script)
end

-- Takes a few steps on the geometry that the case's first comment names.
function installed.run_case(root, case)
  local stem = root .. "examples/" .. case
  local geometry = stem:match("^.*/") .. h.read(stem .. ".lua"):match("%-%-mesh (%S+)")
  local result = h.json({ root .. "prefix/bin/wadg", "run", h.plainly, stem .. ".lua", "--mesh", geometry, "--order", 2,
    "--steps", 5, "--out", stem .. "-out" })
  assert(result.energy_end > 0, case)
  return result
end

-- The manual has the templates that it says to copy, and its links lead somewhere.
function installed.check_manual(prefix)
  local manual, dead = prefix .. "share/doc/wadggen/", {}
  for page in h.ok({ "find", manual, "-name", "*.md" }).out:gmatch("[^\n]+") do
    for link in h.read(page):gmatch("%]%(([^)#:]+)[)#]") do
      local file <close> = io.open(page:match("^.*/") .. link)
      if not file then dead[#dead + 1] = page .. ": " .. link end
    end
  end
  assert(#dead == 0, "dead links:\n" .. table.concat(dead, "\n"))
  h.ok({ "diff", "-r", h.source .. "/templates", manual .. "templates" })
  local embedding = h.read(manual .. "docs/embedding.md")
  for _, link in ipairs({ "/include/wadg/runtime.h)", "/wadgKernels.cmake)", "(../examples/c_kernels)" }) do
    assert(embedding:find(link, 1, true), "no link to " .. link)
  end
end

-- The first commands of the README, from an empty folder whose name has a space.
function installed.check_programs(root, bin)
  local folder = h.ok({ "mktemp", "-d", root .. "empty folder XXXX" }).out:gsub("\n", "")
  local clean = { "env", "-i", "PATH=" .. bin .. ":/usr/bin:/bin", "HOME=" .. root }
  h.ok({ clean, "wadggen", "--order", 5, "--form", "strong-weak", cwd = folder })
  assert(h.exists(folder .. "/generated/wadg_tet_n5_sw_f32_cuda/manifest.json"))
  assert(h.json({ clean, "wadg", "run", "sphere", "--budget", 1, cwd = folder }).l2_error < 2e-5)
  -- The shipped cases, on coarse meshes at a low order. They are read-only, to root too.
  local cases = bin .. "/../share/doc/wadggen/examples/cases/"
  local as_user = h.ok({ "id", "-u" }).out == "0\n" and { "setpriv", "--bounding-set", "-dac_override" } or {}
  h.ok({ "chmod", "a-w", cases })
  for case, geometry in pairs({ room = "room", cavity = "cavity", earthquake = "basin", bay = "bay" }) do
    local result = h.json({ as_user, clean, "wadg", "run", cases .. case .. ".lua", "--mesh",
      cases .. geometry .. ".geo", "--order", 1, "--geometry-order", 2, "--steps", 5, "--no-tune", "--no-vtk",
      cwd = folder })
    assert(result.energy_end > 0 and #h.csv(folder .. "/" .. case .. "-out/receivers.csv") > 1, case)
  end
  h.ok({ "chmod", "u+w", cases })
end

return installed
