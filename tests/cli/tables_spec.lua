-- How a set stores its tables. The kernels' tests check the stored numbers against the reference.
local h = require("harness")

local KERNELS = { c = "k.c", cuda = "k.cu", opencl = "k.cl" }

describe("a set's tables", function()
  local folder = h.scratch()
  local function generate(name, options)
    h.ok({ h.wadggen, "--prefix", "k", "--out", folder .. name, options })
    return folder .. name .. "/"
  end

  -- Kilobytes of the tables' file.
  for _, case in ipairs({ { 5, "strong-weak", c = 165, cuda = 155 }, { 5, "piola", opencl = 145 },
    { 8, "strong", c = 8400, cuda = 7400, opencl = 7400 }, { 8, "piola", c = 850, cuda = 850 } }) do
    for _, target in ipairs({ "c", "cuda", "opencl" }) do
      local name = ("N = %d, %s, %s"):format(case[1], case[2], target)
      if case[target] then
        it("are small, and leave the sources short: " .. name .. h.unless(case[1] == 5), function()
          local set = generate("size", { "--order", case[1], "--form", case[2], "--target", target })
          for _, file in ipairs(h.list(set)) do
            local kilobytes = #h.read(set .. file) // 1000
            local most = ({ ["k_tables.h"] = case[target], [KERNELS[target]] = 160, ["k_host.c"] = 80,
              ["k_launch.c"] = 40, ["k_domain.c"] = 460 --[[ the engine, at any order ]] })[file]
            assert(kilobytes <= (most or 200), ("%s has %d KB"):format(file, kilobytes))
          end
        end)
      end
    end
  end

  it("have each operator once, whatever its variants and transposes", function()
    for _, target in ipairs({ "c", "cuda" }) do
      local set = generate("once", { "--order", 4, "--form", "strong", "--target", target })
      local size = h.decode(h.read(set .. "manifest.json")).constants
      local tables = h.read(set .. "k_tables.h"):match("#ifdef OPERATOR_TABLES.*"):gsub("#define %u+_D_ENTRIES.*", "")
      local floats = select(2, tables:gsub("%df", ""))
      -- An orbit has four points, and the faces have a trace and a lift. Rounding noise is not shared.
      local folded = (size.NQ + size.NQ_VOLUME + 2 * size.FACES * size.NFQ) // 4 * size.NP
      assert(floats > 0.8 * folded and floats < 1.1 * folded, ("%s: %d for %d"):format(target, floats, folded))
    end
  end)

  it("are found beside the sources, and refused if they are another set's", function()
    local small = { "--order", 1, "--form", "strong", "--element", "tri", "--target", "c" }
    local set, other = generate("own", small), generate("other", { small, "--geometry-order", 2 })
    for _, source in ipairs({ "k.c", "k_host.c" }) do h.ok({ "cc", "-E", set .. source }) end
    h.ok({ "cp", other .. "k_tables.h", set })
    for _, source in ipairs({ "k.c", "k_host.c" }) do
      h.fails({ "cc", "-E", set .. source }, 1, "k_tables.h belongs to another set")
    end
  end)

  local function read_doubles(bytes, position)
    local values = {}
    for at = position, #bytes, 8 do values[#values + 1] = string.unpack("<d", bytes, at) end
    return values
  end

  -- The generator's matrix, or its matrices for all axes.
  local function generated(set, name)
    local bytes = ""
    for _, axis in ipairs({ "", 1, 2, 3 }) do
      local file = (axis == "" or name:find("D$")) and h.read(("%soperators/%s%s.npy"):format(set, name, axis))
      if file then bytes = bytes .. file:sub(11 + string.unpack("<I2", file, 9)) end
    end
    return read_doubles(bytes, 1)
  end

  local function check_matrices(element, form, order, geometry_order)
    local set = generate("matrices", { "--element", element, "--form", form, "--order", order,
      "--geometry-order", geometry_order, "--target", "c", "--npy" })
    local names = { "V", "Vinv", "D", "lattice_V", "Vq", "Vf", "geometry_Vinv", "geometry_D", "geometry_lattice_V",
      "geometry_Vq", table.unpack(form == "piola" and { "geometry_at_nodes", "geometry_area_V" }
        or { "volume_V", "geometry_Vf" }) }
    names[#names + 1] = h.read(set .. "k_host.c"):match("double (geometry_volume_V)%[")
    local writes = table.concat(names, " "):gsub("%S+", 'fwrite(%0, sizeof %0, 1, fopen("%0.bin", "wb"));')
    h.write(set .. "main.c", '#include "k_host.c"\n#include <stdio.h>\nint main(void) { need_matrices(); '
      .. writes .. " }\n")
    h.ok({ "cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c", "-lm", cwd = set })
    h.ok({ "./a.out", cwd = set })
    for _, name in ipairs(names) do
      local found, expected, largest = read_doubles(h.read(set .. name .. ".bin"), 1), generated(set, name), 0
      assert.equal(#expected, #found, name)
      for _, value in ipairs(expected) do largest = math.max(largest, math.abs(value)) end
      for i, value in ipairs(expected) do
        assert(math.abs(found[i] - value) <= 1e-13 * largest, name)
        assert(not name:find("D$") or (found[i] == 0) == (value == 0), name .. " has other zeros")
      end
    end
  end

  it("give the host the generator's matrices", function()
    check_matrices("tet", "strong", 3, 4)
    check_matrices("tri", "piola", 8, 3)
    check_matrices("quad", "strong-weak", 2, 5)
  end)

  it("give the host the generator's matrices at every order #all", function()
    for order = 1, 8 do
      for _, element in ipairs({ "tet", "tri", "quad" }) do
        check_matrices(element, "strong", order, 9 - order)
        check_matrices(element, element == "quad" and "strong-weak" or "piola", order, order)
      end
    end
  end)

  local function use_first(flags)
    local set = generate("first", { "--order", 3, "--form", "piola", "--precision", "f64", "--target", "c",
      "--prefix", "piola" })
    h.ok({ "cc", flags, "-I.", "-pthread", h.source .. "/tests/sets/first_use.c", "piola_host.c", "-lm", cwd = set })
    return set
  end

  it("are ready for whichever function comes first", function() h.ok({ use_first({}) .. "a.out" }) end)

  -- The Piola form's reaches the matrices through its mapping first.
  it("are ready for another form's from_nodal", function()
    local set = generate("nodal", { "--order", 1, "--form", "strong", "--element", "tri", "--target", "c" })
    h.write(set .. "main.c", [[
      #include "k.h"
      int main(void) {
        static const double nodal[K_FIELDS_SIZE] = {1, 1, 1};
        static k_real fields[K_LANES * K_FIELDS_SIZE];
        k_from_nodal(0, nodal, fields);
        return !(fields[0] > 1.414 && fields[0] < 1.415);
      }]] .. "\n")
    h.ok({ "cc", "main.c", "k_host.c", "-lm", cwd = set })
    h.ok({ set .. "a.out" })
  end)

  it("are computed without a race between threads #all", function()
    -- The sanitizer needs a layout of memory that newer kernels do not give by default.
    assert.equal("", h.ok({ "setarch", "-R", use_first({ "-fsanitize=thread" }) .. "a.out" }).err)
  end)
end)
