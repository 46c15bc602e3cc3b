local h = require("harness")

describe("wadggen", function()
  local folder = h.scratch()
  local usual = { h.wadggen, "--order", 2, "--form", "strong-weak" }

  it("writes a CUDA set under generated/ by default, the same bytes each time", function()
    for _, place in ipairs({ "one", "two" }) do
      h.ok({ "mkdir", folder .. place })
      local result = h.ok({ h.wadggen, "--order", 5, "--form", "strong-weak", cwd = folder .. place,
        env = { PATH = "" } })
      assert.equal("generated/wadg_tet_n5_sw_f32_cuda\n", result.out)
    end
    h.ok({ "diff", "-r", folder .. "one", folder .. "two" })
    assert.is_true(h.exists(folder .. "one/generated/wadg_tet_n5_sw_f32_cuda/wadg_tet_n5_sw_f32_cuda.cu"))
  end)

  it("writes a manifest that a person can read", function()
    h.ok({ h.wadggen, "--order", 5, "--form", "strong-weak", "--out", folder .. "readable" })
    local count = 0
    for line in io.lines(folder .. "readable/manifest.json") do
      count = count + 1
      assert(#line <= 120 or line:find('^  "command": '), line)
    end
    assert(count <= 2330, count .. " lines")
  end)

  it("matches the checked-in example", function()
    h.ok({ usual, "--prefix", "example", "--out", folder .. "example" })
    os.remove(folder .. "example/.wadggen")
    for _, name in ipairs(h.list(folder .. "example")) do
      -- The last digits of a double depend on the platform's mathematical library.
      local function numbers_apart(path)
        local numbers = {}
        local text = assert(h.read(path), path):gsub("%-?%d[%d.]*e?[-+]?%d*f?", function(number)
          numbers[#numbers + 1] = tonumber((number:gsub("f$", ""))) or 0
          return "#"
        end)
        return text:gsub("[%s\\]+", " "), numbers
      end
      local text, numbers = numbers_apart(folder .. "example/" .. name)
      local stored_text, stored = numbers_apart(h.source .. "/generated/example/" .. name)
      local stale = name .. " is stale: wadggen --order 2 --form strong-weak --prefix example --out generated/example"
      assert(text == stored_text, stale)
      for i, number in ipairs(numbers) do
        assert(math.abs(number - stored[i]) <= 1e-12 + 2e-7 * math.abs(number), stale)
      end
    end
  end)

  it("fits every order's GPU defaults in 48 KB, and names every set differently", function()
    local script = h.write(folder .. "limits.lua", [[
      local names = {}
      for order = 1, 8 do
        for _, form in ipairs({ "strong-weak", "strong", "piola" }) do
          -- f64 needs twice what f32 does.
          local plan = wadg.plan({ order = order, form = form, precision = "f64", geometry_order = math.min(order, 5) })
          assert(not names[plan.prefix])
          names[plan.prefix] = true
          for i, kernel in ipairs(plan.kernels) do
            local block, seen = plan.parameters[i + 1], 0
            for _, launch in ipairs(require("wadggen.tuning").launches(plan, kernel)) do
              if launch.when[block.name] == block.default then
                seen = seen + 1
                assert(launch.shared_bytes <= 48 * 1024 and launch.threads <= 1024, kernel.name)
                assert(launch.threads <= 256 or launch.when.ROWS ~= plan.layout.modes[plan.layout.usual].most_rows)
              end
            end
            assert(seen == 2 * #plan.layout.modes)
          end
        end
      end]])
    h.ok({ h.wadggen, script })
  end)

  it("finds its stored rules again", function()
    for _, element in ipairs({ "tet", "tri" }) do
      local stored = h.read(h.source .. "/generator/numerics/rules_" .. element .. ".inc")
      for _, degree in ipairs({ 5, 7 }) do
        local starts, rows = stored:match(("find%%-rule %d %%S+ %%a+ %%S+ (%%d+) %%*/\n([^/]*)"):format(degree))
        local found = h.ok({ h.wadggen, "--find-rule", degree, "--element", element, "--starts",
          starts }).out:match("%*/\n(.*)")
        assert.equal(select(2, rows:gsub("\n", "")), select(2, found:gsub("\n", "")))
        local expected = rows:gmatch("%d+%.%d+")
        for number in found:gmatch("%d+%.%d+") do h.close(tonumber(number), tonumber(expected()), 1e-6) end
      end
    end
  end)

  it("explains bad usage, and writes nothing", function()
    local out = { "--out", folder .. "never" }
    h.fails({ h.wadggen, out, "--order", 9, "--form", "strong" }, 2, "--order", "1 to 8")
    h.fails({ h.wadggen, out, "--order", "2.5", "--form", "strong" }, 2, "whole number")
    h.fails({ h.wadggen, out, "--order", 3 }, 2, "--form")
    h.fails({ h.wadggen, out, "--form", "strong" }, 2, "--order")
    h.fails({ h.wadggen, out, "--order", 3, "--form", "weak" }, 2, "strong-weak|strong", "'weak'")
    h.fails({ usual, out, "--frobnicate" }, 2, "unknown option '--frobnicate'")
    h.fails({ usual, out, "--prefix", "2 bad" }, 2, "C identifier")
    h.fails({ usual, out, "--prefix", "volume" }, 2, "clash")
    h.fails({ usual, out, "--under-integrate" }, 2, "only the strong form")
    h.fails({ usual, out, "--lane-bytes", 32 }, 2, "only the target c")
    h.fails({ usual, out, "--target", "c", "--lane-bytes", 24 }, 2, "16, 32 or 64")
    h.fails({ usual, out, "--target" }, 2, "needs a value")
    h.fails({ usual, out, "--templates", folder .. "none" }, 1, "does not exist")
    h.fails({ usual, out, folder .. "none.lua" }, 1, "none.lua", "No such file")
    assert.is_false(h.exists(folder .. "never"))
  end)

  it("leaves an old set whole when a new one does not fit the disk", function()
    h.ok({ usual, "--prefix", "k", "--out", folder .. "full" })
    h.ok({ "cp", "-r", folder .. "full", folder .. "before" })
    local line = h.command({ h.wadggen, "--order", 4, "--form", "strong", "--prefix", "k", "--out", folder .. "full" })
    local result = h.shell("ulimit -f 100; " .. line)
    assert.equal(1, result.status)
    assert.matches("cannot write", result.err)
    h.ok({ "diff", "-r", folder .. "full", folder .. "before" })
  end)

  it("never replaces a file of the user's by one of a set", function()
    for _, name in ipairs({ "wave.c", "manifest.json" }) do
      local out = folder .. "own-" .. name
      h.ok({ "mkdir", out })
      h.write(out .. "/" .. name, "mine")
      h.fails({ usual, "--target", "c", "--prefix", "wave", "--out", out }, 1, name, "not made by wadggen")
      assert.same({ { name }, "mine" }, { h.list(out), h.read(out .. "/" .. name) })
    end
  end)

  it("removes what is stale of its own, and keeps a copy of what was edited", function()
    local out = folder .. "reused/"
    local function make(options) return h.ok({ usual, "--prefix", "wave", "--out", out, options }).err end
    make({ "--target", "opencl", "--npy" })
    h.write(out .. "wave.c", "mine")
    h.write(out .. "operators/mine.npy", "mine")
    assert.equal("", make({ "--order", 1 }))
    assert.same({ "mine.npy" }, h.list(out .. "operators"))
    assert.is_true(h.exists(out .. "wave.cu") and h.exists(out .. "wave.c") and not h.exists(out .. "wave.cl"))
    local edited = h.read(out .. "wave_tuning.h") .. "/* mine */\n"
    h.write(out .. "wave_tuning.h", edited)
    assert.matches("kept as", make({}))
    assert.equal(edited, h.read(out .. "wave_tuning.h.~1~"))
  end)

  it("replaces a released set, and keeps a copy", function()
    local stored = h.source .. "/tests/released/set-v1-c"
    h.ok({ "cp", "-r", stored, folder .. "released" })
    h.ok({ usual, "--prefix", "v1", "--out", folder .. "released" })
    assert.is_false(h.exists(folder .. "released/v1.c"))
    assert.equal(h.read(stored .. "/v1.c"), h.read(folder .. "released/v1.c.~1~"))
  end)

  it("has help and a version", function()
    assert.matches("Examples:", h.ok({ h.wadggen, "--help" }).out)
    assert.matches("^wadggen %d+%.%d+%.%d+\n$", h.ok({ h.wadggen, "--version" }).out)
  end)
end)
