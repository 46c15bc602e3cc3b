local h = require("harness")

describe("a generator script", function()
  local folder = h.scratch()
  local examples = h.source .. "/examples/scripting/"

  local function self_test(set)
    assert.matches("stage_curved +%S+ ok",
      h.ok("cd " .. h.quote(set) .. " && cc -O1 -march=native *.c -lm && ./a.out").out)
  end

  local function refused(text, ...)
    h.fails({ h.wadggen, "--out", folder .. "never", h.write(folder .. "bad.lua", text) }, 1, ...)
    assert.is_false(h.exists(folder .. "never"))
  end

  it("makes a family of sets and renders its own template", function()
    local result = h.ok({ h.wadggen, "--target", "c", "--out", folder .. "family", examples .. "family.lua" })
    assert.equal(4, select(2, result.out:gsub("\n", "")))
    assert.matches("| wadg_tet_n3_sw_f32_c | 20 | 32 |", h.read(folder .. "family/sizes.md"), 1, true)
    assert.matches("| rough | 10 | 60 |", h.read(folder .. "family/sizes.md"), 1, true)
    self_test(folder .. "family/rough")
  end)

  it("gets the dense variant alone from a rule without symmetry", function()
    local script = h.write(folder .. "skew.lua", "\xEF\xBB\xBF" .. ([[
      local rule = wadg.rule("tet", 7)
      -- One point is split unevenly in two.
      table.insert(rule.points, rule.points[1])
      table.insert(rule.weights, rule.weights[1] / 3)
      rule.weights[1] = rule.weights[1] * 2 / 3
      local plan = wadg.generate({ order = 2, form = "strong-weak", target = "c", prefix = "skew",
        quadrature = { volume = rule, update = rule } })
      assert(#plan.variants == 1 and plan.Nq == 33)]]):gsub("\n", "\r\n"))
    h.ok({ h.wadggen, "--out", folder, script })
    self_test(folder .. "skew")
  end)

  it("can bring another equation", function()
    for _, form in ipairs({ "strong-weak", "strong" }) do
      h.ok({ h.wadggen, "--order", 2, "--form", form, "--target", "c", "--out", folder .. form,
        examples .. "maxwell.lua" })
      self_test(folder .. form .. "/maxwell")
    end
  end)

  it("can weigh a block by a matrix, whose zeros and repeats take no room", function()
    local sets = h.source .. "/tests/sets/"
    local generate = { h.wadggen, "--order", 2, "--precision", "f64", "--target", "c", "--prefix", "tensor" }
    h.ok({ generate, "--form", "strong-weak", "--out", folder, sets .. "tensor.lua" })
    assert.matches("TENSOR_CONSTANT_WEIGHTS_SIZE = 4,", h.read(folder .. "tensor/tensor.h"))
    self_test(folder .. "tensor")
    h.ok({ "cc", "-I.", "tensor.c", "tensor_host.c", sets .. "matrix_weight.c", "-lm", cwd = folder .. "tensor" })
    assert.is_true(tonumber(h.ok({ folder .. "tensor/a.out" }).out) < 1e-12)
    local script = h.read(sets .. "tensor.lua"):gsub("generate%({", "%0 order = 1, form = 'strong',")
    refused((script:gsub('{ "n", "m"', '{ "q", "m"')), "inverse_weights.b is not symmetric", "[2][1]")
    refused((script:gsub(', { 0, 0, "q %* m" }', "")), "inverse_weights.b must be one expression, or 3 rows of 3")
  end)

  it("reads the operators", function()
    h.ok({ h.wadggen, h.write(folder .. "read.lua", [[
      local operators = wadg.operators({ order = 3, form = "strong", element = "tri" })
      for i, row in ipairs(operators.Pq) do
        local sum = 0
        for q, value in ipairs(row) do sum = sum + value * operators.Vq[q][i] end
        assert(math.abs(sum - 1) < 1e-13)
      end
      assert(#operators.Pq == 10)]]) })
  end)

  it("replaces a built-in template", function()
    h.ok({ "mkdir", "-p", folder .. "mine/set" })
    h.write(folder .. "mine/set/banner.tpl", "/* Ours, order ${order} */\n")
    h.ok({ h.wadggen, "--order", 1, "--form", "strong", "--prefix", "k", "--templates", folder .. "mine", "--out",
      folder .. "own" })
    assert.matches("^/%* Ours, order 1 %*/", h.read(folder .. "own/k.h"))
  end)

  it("is blamed by file and line, and then writes nothing", function()
    local good = "wadg.generate({ order = 1, form = 'strong' })\n"
    refused(good .. "x = = 1", "bad.lua:2:")
    refused(good .. "\nerror('stop')", "bad.lua:3: stop")
    refused(good .. "wadg.generate({ order = 12, form = 'strong' })", "bad.lua:2:", "1 to 8")
    refused(good .. "wadg.generate({ ordre = 2 })", "bad.lua:2:", "unknown option 'ordre'", "geometry_order")
    refused(good .. good, "bad.lua:2:", "two sets")
    refused("wadg.generate({ order = 3, form = 'strong-weak', quadrature = { update = wadg.rule('tet', 3) } })",
      "bad.lua:1:", "not exact to degree 6")
    refused("wadg.generate({ order = 1, form = 'strong', equation = function() return {} end })", "bad.lua:1:",
      "an equation needs")
    h.write(folder .. "broken.tpl", "fine\n% local x = 1\n${x + missing}\n")
    refused(good .. "wadg.render('broken.tpl')", "broken.tpl:3:")
    h.write(folder .. "broken.tpl", "fine\n${nothing}\n")
    refused("wadg.render('broken.tpl')", "broken.tpl:2:", "${nothing} has no value")
  end)
end)
