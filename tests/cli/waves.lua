-- What the specs of Maxwell's equations and of elasticity share.
local h = require("harness")

local waves = {}

-- A periodic strip, with its halves below and above y = 0.
function waves.strip(folder, width, bottom, top, size)
  return h.write(folder .. "strip.geo", ([[SetFactory("OpenCASCADE"); w = %.17g; b = %.17g; t = %.17g;
    Rectangle(1) = {0, b, 0, w, -b}; Rectangle(2) = {0, 0, 0, w, t}; BooleanFragments{Surface{1, 2}; Delete;}{}
    Physical Surface("below") = {1}; Physical Surface("above") = {2}; MeshSize{:} = %g; e = 1e-5;
    Physical Curve("top") = Curve In BoundingBox{-e, t - e, -e, w + e, t + e, e};
    For i In {0:1}
      low = i ? 0 : b; high = i ? t : 0;
      left() = Curve In BoundingBox{-e, low - e, -e, e, high + e, e};
      right() = Curve In BoundingBox{w - e, low - e, -e, w + e, high + e, e};
      Periodic Curve{right(0)} = {left(0)} Translate{w, 0, 0};
    EndFor
]]):format(width, bottom, top, size))
end

-- The unit cube, periodic in every direction.
function waves.torus(folder)
  return h.write(folder .. "torus.geo", [[SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.35;
    Periodic Surface{2} = {1} Translate{1, 0, 0}; Periodic Surface{4} = {3} Translate{0, 1, 0};
    Periodic Surface{6} = {5} Translate{0, 0, 1};
]])
end

-- A ball that is fine as far as the receivers, and so large that its wall is not heard.
function waves.free_space(folder, radius, size)
  return h.write(folder .. "space.geo", ([[SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, %g};
    Field[1] = MathEval; Field[1].F = "%g * Max(1, 1.2 * Sqrt(x * x + y * y + z * z))"; Background Field = 1;
    Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0; Mesh.ElementOrder = 1;
      Mesh.OptimizeThreshold = 0.5;
]]):format(radius, size))
end

-- A Ricker wavelet's derivative of some order. The orders -1 and -2 are its integrals.
function waves.ricker(frequency, order, t)
  local a = (math.pi * frequency) ^ 2
  local factors = { [-2] = -1 / (2 * a), [-1] = t, [0] = 1 - 2 * a * t * t, [1] = 2 * a * t * (2 * a * t * t - 3) }
  return factors[order] * math.exp(-a * t * t)
end

-- Runs a case, and returns its record as {time = {...}, ["vx(name)"] = {...}}, and its summary.
function waves.record(folder, text, options)
  local out = folder .. "out"
  h.ok({ "rm", "-rf", out })
  local summary = h.solve({ h.write(folder .. "case.lua", text), "--out", out, "--no-vtk", options })
  local rows, heading = h.csv(out .. "/receivers.csv")
  local columns, place = {}, 0
  for name in heading:gmatch("[^,]+") do
    place, columns[name] = place + 1, {}
    for i, row in ipairs(rows) do columns[name][i] = row[place] end
  end
  return columns, summary
end

-- Drives a strip by a sheet of unit strength at y = 0, with a Gaussian signal of height 1. Returns the
-- extreme values of a field above and below the sheet. `speed` is the slowest that matters.
function waves.from_sheet(folder, members, load, field, speed)
  local record = waves.record(folder, ([[return { %s, order = 4, end_time = 1.9 / %.17g,
    walls = { default = "absorbing" },
    sources = { { %s, profile = function(_, y) return math.exp(-(y / 0.1) ^ 2) / (0.1 * math.sqrt(math.pi)) end,
      signal = function(t) return math.exp(-((%.17g * t - 0.9) / 0.3) ^ 2) end } },
    receivers = { { name = "above", position = { 0.1, 0.6 } }, { name = "below", position = { 0.1, -0.6 } } } }]])
    :format(members, speed, load, speed), { "--mesh", waves.strip(folder, 0.3, -1, 1, 0.09) })
  -- The sheet's width spreads the pulse.
  local spreading = math.sqrt(1 + (0.1 / 0.3) ^ 2)
  return spreading * waves.extreme(record[field .. "(above)"]), spreading * waves.extreme(record[field .. "(below)"])
end

-- The largest difference of two vectors of time, over the exact one's largest size.
function waves.misfit(times, found, exact)
  local worst, peak = 0, 0
  for i, t in ipairs(times) do
    local a, b, gap, size = found(i), exact(t), 0, 0
    for d = 1, #b do gap, size = gap + (a[d] - b[d]) ^ 2, size + b[d] ^ 2 end
    worst, peak = math.max(worst, gap), math.max(peak, size)
  end
  return math.sqrt(worst / peak)
end

-- The rate of convergence between two sizes of mesh.
function waves.rate(case, options, coarse, fine, dimension)
  local one, other = h.solve({ case, options, "--size", coarse }), h.solve({ case, options, "--size", fine })
  assert(other.curved_elements > 0)
  return dimension * math.log(one.l2_error / other.l2_error) / math.log(other.elements / one.elements)
end

-- The value of largest size.
function waves.extreme(values, first, last)
  local found = 0
  for i = first or 1, last or #values do found = math.abs(values[i]) > math.abs(found) and values[i] or found end
  return found
end

return waves
