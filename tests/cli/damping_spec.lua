-- A damping term in an equation's file, against the telegraph equation's standing wave.
local h = require("harness")

describe("damping", function()
  local folder = h.scratch()
  local friction = h.source .. "/examples/cases/friction.lua"
  local basin = h.write(folder .. "basin.geo", [[SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 8000, 4000};
    MeshSize{:} = 1500; MeshSize{1} = 60;
]])
  -- h_tt + r h_t = g depth h_xx
  local case = { h.write(folder .. "case.lua", ([[local k, r = math.pi / 8000, 0.002
    local w = math.sqrt(9.81 * 20 * k * k - r * r / 4)
    local function height(x, _, _, t)
      return math.cos(k * x) * math.exp(-r * t / 2) * (math.cos(w * t) + r / 2 / w * math.sin(w * t))
    end
    return { equation = %q, order = 4, end_time = 1000, materials = { default = { depth = 20 } },
      initial = { h = height }, exact = height }]]):format(friction)), "--mesh", basin }
  local function check(options)
    local error = h.solve({ case, options, env = options.env }).l2_error / math.sqrt(8000 * 4000)
    assert(error < 3e-6, error)
  end

  it("is right in the strong-weak form, and in the Piola form with local steps", function()
    check({})
    check({ "--fast" })
  end)

  it("is right on each back end, and with separate kernels #backends", function()
    check({ "--split" })
    check({ "--backend", "opencl", "--fast" })
    check({ "--backend", "cuda", env = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") } })
  end)

  it("is in a set's reference too, where a fluid's stresses are tied #backends", function()
    local damped = h.read(h.source .. "/generator/equations/elastic.lua")
      :gsub("name = ", "damping = { v = 0.5, sxx = 2, syy = 2, sxy = 2 }, name = ", 1)
    h.ok({ h.wadggen, "--equation", h.write(folder .. "damped.lua", damped), "--order", 2, "--form", "strong-weak",
      "--element", "tri", "--target", "c", "--prefix", "k", "--out", folder .. "k" })
    assert.matches("K_DAMPED = 1", h.read(folder .. "k/k.h"))
    h.ok("cd " .. h.quote(folder .. "k") .. " && cc -O1 *.c -lm && ./a.out")
  end)

  it("is refused where it is unknown, or could add energy", function()
    for damping, message in pairs({ ["q = -1"] = "damping.q cannot be negative", ["u = 1"] = "names no field",
      ["qx = 1"] = "must be the same for qx and qy", ['q = "depth"'] = "damping.q must be a" }) do
      local file = h.write(folder .. "faulty.lua", (h.read(friction):gsub("q = 0%.002", damping)))
      h.fails({ h.wadggen, "--equation", file, "--order", 1, "--form", "strong", "--out", folder .. "no" }, 1, message)
    end
  end)
end)
