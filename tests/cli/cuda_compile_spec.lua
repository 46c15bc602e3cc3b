-- nvcc and NVRTC compile the kernels without warnings. Nothing here runs on a GPU.
local h = require("harness")

local architectures = { "sm_75", "sm_80", "sm_90", "sm_120" }

-- A kernel's PTX registers that hold an address in the operators' tables.
local function table_addresses(code)
  local addresses = { tables = true }
  repeat
    local has_grown = false
    for operation, target, sources in code:gmatch("\n%s*(%a+)%S*%s+(%%rd%d+),([^;]*)") do
      for source in sources:gmatch("[%%%w_]+") do
        if operation ~= "ld" and addresses[source] and not addresses[target] then
          addresses[target], has_grown = true, true
        end
      end
    end
  until not has_grown
  return addresses
end

-- For each kernel that reads the tables, the share of those bytes that its loads of 16 bytes take.
local function packed_shares(ptx)
  local shares = {}
  for kernel, code in ptx:gmatch("%.entry k_(%S+)_kernel(.-\n})") do
    local addresses, packed, all = table_addresses(code), 0, 0
    for kind, address in code:gmatch("ld%.global(%S+)[^[]*%[([%%%w_]+)") do
      local bytes = addresses[address] and (kind:match("%.v(%d)") or 1) * kind:match("%d+$") // 8 or 0
      packed, all = packed + (bytes == 16 and bytes or 0), all + bytes
    end
    shares[kernel] = all > 0 and packed / all or nil
  end
  return shares
end

describe("CUDA", function()
  local folder = h.scratch()

  local function analyse(set, architecture, options)
    local text = h.ok({ h.wadg, "tune", "--backend", "cuda", "--arch", architecture, set, options }).out
    assert.matches("Static analysis", text)
    local rows = {}
    for line in text:gmatch("[^\n]+") do
      local kernel, registers, spills, shared, variant, block =
        line:match("^(%S+) +%d+ +(%d+) +(%d+) +(%d+) +%d+%%.*VARIANT=(%a+).*BLOCK=(%d+)")
      rows[#rows + 1] = kernel and { kernel = kernel, variant = variant, block = block + 0, registers = registers + 0,
        spills = spills + 0, shared = shared + 0 }
    end
    return rows
  end

  local function compile(order, form, precision, architecture, element)
    local set = folder .. "set"
    h.ok({ h.wadggen, "--order", order, "--form", form, "--precision", precision, "--element", element or "tet",
      "--prefix", "k", "--out", set })
    assert.equal("", h.ok({ h.nvcc, "-arch=" .. architecture, "-Werror", "all-warnings", "-c", "k.cu", cwd = set }).err)
    local rows = analyse({ "--kernels", set }, architecture, { "--defaults" })
    assert.equal(form == "piola" and 38 or 40, #rows)
    for _, row in ipairs(rows) do
      assert.is_true(row.shared <= 48 * 1024)
      if order <= 5 and form ~= "strong" and precision == "f32" then assert.equal(0, row.spills, row.kernel) end
    end
  end

  for order = 1, 5 do
    it(("compiles N = %d without spills"):format(order) .. h.unless(order == 1), function()
      compile(order, "strong-weak", "f32", architectures[order % 4 + 1])
    end)
  end
  it("compiles other equations #all", function()
    for _, equation in ipairs({ { "elastic" }, { "maxwell", "--anisotropic" }, { "maxwell", "--form", "piola" } }) do
      local set = folder .. equation[1]
      h.ok({ h.wadggen, "--order", 3, "--form", "strong-weak", "--equation", equation, "--prefix", "k", "--out", set })
      assert.equal("", h.ok({ h.nvcc, "-arch=sm_80", "-Werror", "all-warnings", "-c", "k.cu", cwd = set }).err)
    end
  end)
  it("compiles other forms, precisions and shapes #all", function()
    compile(3, "strong", "f64", "sm_120")
    compile(7, "strong-weak", "f64", "sm_75")
    compile(4, "strong", "f32", "sm_90", "quad")
    compile(5, "piola", "f32", "sm_80")
    compile(2, "piola", "f64", "sm_90", "tri")
  end)

  local function compile_collocated(options, architecture, kernels)
    local set = folder .. "collocated"
    h.ok({ h.wadggen, options, "--prefix", "k", "--out", set })
    if not kernels then
      local nvcc = { h.nvcc, "-arch=" .. architecture, "-Werror", "all-warnings", "-c", "k.cu", cwd = set }
      assert.equal("", h.ok(nvcc).err)
    end
    local rows = analyse({ "--kernels", set }, architecture, { "--defaults", kernels and { "--only", kernels } or {} })
    assert.equal(kernels and select(2, kernels:gsub("[^,]+", "")) or 21, #rows)
    for _, row in ipairs(rows) do
      assert.is_true(row.shared <= 48 * 1024)
      if not options.may_spill then assert.equal(0, row.spills, row.kernel) end
    end
  end

  local hexahedra = { { "--form", "piola" }, { "--form", "piola", "--equation", "maxwell" },
    { "--form", "strong-weak", "--equation", "elastic" } }
  for _, order in ipairs({ 3, 5, 7 }) do
    for i, options in ipairs(hexahedra) do
      local name = ("compiles hexahedra's stages at N = %d, %s,"):format(order, table.concat(options, " "))
      it(name .. " without spills" .. h.unless(order == 7 and i == 1), function()
        compile_collocated({ "--element", "hex", "--order", order, options }, "sm_80",
          "stage_box,stage_box_weighted,stage_curved")
      end)
    end
  end
  it("compiles whole collocated sets #all", function()
    compile_collocated({ "--element", "hex", "--order", 2, hexahedra[2] }, "sm_120")
    compile_collocated({ "--element", "quad", "--collocated", "--order", 5, hexahedra[3] }, "sm_75")
    compile_collocated({ "--element", "hex", "--order", 8, hexahedra[3], "--precision", "f64", may_spill = true },
      "sm_90")
  end)

  -- The compiler narrows the load of a pack that a sum uses only a part of, so the share is not quite all.
  for name, options in pairs({
    ["f32"] = { "--order", 4, "--form", "strong-weak" },
    ["f64"] = { "--order", 3, "--form", "piola", "--precision", "f64", defines = { "-DK_VARIANT=0", "-DK_ROWS=2" } },
    ["f32, for elasticity on quadrilaterals"] = { "--order", 3, "--form", "strong", "--element", "quad",
      "--equation", "elastic", is_long = true },
    ["f64, for Maxwell's equations"] = { "--order", 3, "--form", "strong-weak", "--equation", "maxwell",
      "--precision", "f64", defines = { "-DK_UNROLL=8" }, is_long = true },
  }) do
    it("reads the operators 16 bytes at a time in " .. name .. h.unless(not options.is_long), function()
      local set = folder .. "packed"
      h.ok({ h.wadggen, options, "--prefix", "k", "--out", set })
      h.ok({ h.nvcc, "-arch=sm_80", "-ptx", options.defines or {}, "k.cu", cwd = set })
      local readers = 0
      for kernel, share in pairs(packed_shares(h.read(set .. "/k.ptx"))) do
        assert(share >= 0.8, ("%s reads %.0f%% of its tables in packs"):format(kernel, 100 * share))
        readers = readers + 1
      end
      assert.equal(11, readers)
    end)
  end

  it("links a set's self-test, and compiles the roofline kernels", function()
    h.ok({ h.nvcc, "-arch=sm_80", "-o", folder .. "selftest", "example.cu", "example_host.c", "example_selftest.c",
      cwd = h.source .. "/generated/example" })
    assert.equal(77, h.run({ folder .. "selftest", env = { CUDA_VISIBLE_DEVICES = "" } }).status)
    h.ok({ h.nvcc, "-x", "cu", "-c", "-DROOFLINE_REAL_BYTES=4", "-DROOFLINE_STEPS=8", "-o", folder .. "roofline.o",
      h.source .. "/solver/cli/roofline.kernel" })
  end)

  it("analyses every candidate without a GPU #all", function()
    local rows = analyse({ "--order", 2 }, "sm_80", { "--only", "inverse_mass" })
    assert.is_true(#rows >= 24 and rows[1].variant == "folded" and rows[#rows // 6 + 1].variant == "dense")
    assert.is_true(rows[2].block > rows[1].block and rows[2].shared > rows[1].shared and rows[1].registers > 16)
    h.fails({ h.wadg, "tune", "--arch", "sm_12" }, 2, "sm_75|sm_80")
  end)

  for order = 1, 8 do
    it(("compiles hexahedra of N = %d for every architecture #whole"):format(order), function()
      for i, architecture in ipairs(architectures) do
        compile_collocated({ "--element", "hex", "--order", order, hexahedra[(order + i) % 3 + 1],
          "--precision", i % 2 == 0 and "f32" or "f64", may_spill = true }, architecture)
      end
    end)
    for _, form in ipairs({ "strong-weak", "strong", "piola" }) do
      for _, precision in ipairs({ "f32", "f64" }) do
        it(("compiles N = %d, %s, %s for every architecture #whole"):format(order, form, precision), function()
          for _, architecture in ipairs(architectures) do compile(order, form, precision, architecture) end
        end)
      end
    end
  end
end)
