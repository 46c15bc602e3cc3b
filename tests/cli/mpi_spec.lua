local h = require("harness")

describe("under mpirun", function()
  local folder = h.scratch()
  local case = require("ball_case")(folder)
  local function on(ranks, out, options, env)
    return { h.mpirun, "-n", ranks, h.wadg, "run", h.plainly, case, "--out", folder .. out, options or {}, env = env }
  end
  local alone = h.solve({ case, "--out", folder .. "alone", "--gmsh" })

  local function agrees(result, out, serial, serial_out)
    serial = serial or alone
    assert.same({ serial.steps, serial.dt }, { result.steps, result.dt })
    h.close(result.energy_end, serial.energy_end, 1e-12)
    local expected = h.csv(folder .. (serial_out or "alone") .. "/receivers.csv")
    local found = h.csv(folder .. out .. "/receivers.csv")
    assert.equal(#expected, #found)
    for i, row in ipairs(expected) do
      for column, value in ipairs(row) do assert.near(value, found[i][column], 1e-12) end
    end
  end

  it("1, 2, 3 and 4 ranks agree to rounding", function()
    for ranks = 1, 4 do
      local result = h.json(on(ranks, "ranks", { "--gmsh" }))
      assert.equal(ranks, result.ranks)
      agrees(result, "ranks")
    end
    local found = h.read(folder .. "ranks/fields_0000.msh"):gmatch("%S+")
    for word in h.read(folder .. "alone/fields_0000.msh"):gmatch("%S+") do
      local other = found()
      assert(word == other or math.abs(word - other) < 1e-10)
    end
  end)

  it("ranks agree in local steps", function()
    local serial = h.solve({ case, "--out", folder .. "one", "--stepping", "fast" })
    assert.is_true(#serial.levels > 1)
    agrees(h.json(on(3, "local", { "--stepping", "fast" })), "local", serial, "one")
  end)

  it("ranks agree in the Piola form, with one trace and with two #all", function()
    for ranks, tau in pairs({ [2] = 1, [3] = 0.5 }) do
      local method = { "--form", "piola", "--tau", tau }
      agrees(h.json(on(ranks, "piola", method)), "piola", h.solve({ case, "--out", folder .. "one", method }), "one")
    end
  end)

  it("the CUDA back end agrees #all", function()
    local emulated = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN"), STANDIN_DEVICES = 2 }
    agrees(h.json(on(2, "cuda", { "--backend", "cuda" }, emulated)), "cuda")
  end)

  it("the OpenCL back end agrees #opencl", function()
    agrees(h.json(on(2, "opencl", { "--backend", "opencl", "--split" })), "opencl")
  end)

  it("a checkpoint restarts on another rank count", function()
    h.ok(on(3, "moved", { "--steps", 10, "--dt", ("%.17g"):format(alone.dt) }))
    agrees(h.json(on(2, "moved", { "--restart", folder .. "moved/checkpoint.wadg" })), "moved")
  end)

  it("ranks agree on a case of keys and random numbers, with a source that they share", function()
    local keyed = h.write(folder .. "keyed.lua", [[local receivers = {}
      for name, position in pairs({ near = { 0.35, 0.45 }, far = { 0.9, 0.9 }, left = { 0.1, 0.8 } }) do
        receivers[#receivers + 1] = { name = name, position = position }
      end
      return { domain = "box", element = "tri", size = 0.125, order = 2, precision = "f64", receivers = receivers,
        materials = { default = { rho = 1, c = function() return 0.7 + 0.6 * math.random() end } },
        end_time = 1, sources = { { position = { 0.5, 0.5 }, ricker = { frequency = 2 } } } }]])
    agrees(h.json({ h.mpirun, "-n", 3, h.wadg, "run", h.plainly, keyed, "--out", folder .. "keyed" }), "keyed",
      h.solve({ keyed, "--out", folder .. "one" }), "one")
  end)

  it("another MPI's launcher is refused", function()
    h.fails({ h.wadg, "run", h.plainly, case, "--out", folder .. "foreign", env = { PMI_RANK = 0, PMI_SIZE = 2 } }, 1,
      "MPI sees one")
    assert.is_false(h.exists(folder .. "foreign"))
  end)

  -- Two ranks, of which one has a setting. Open MPI 5.0.7 crashes on its own syntax for that.
  local function one_with(rank, setting)
    local line = ('[ "$OMPI_COMM_WORLD_RANK" != %d ] || export %s; exec "$@"'):format(rank, setting)
    return { h.mpirun, "-n", 2, "sh", "-c", line, "sh" }
  end

  it("ranks that find different back ends all take the CPU #standin", function()
    local box = { h.wadg, "run", "box", "--element", "tri", "--size", 0.25, "--order", 1, "--no-tune", "--json" }
    local expected = h.decode(h.ok({ box, "--backend", "cpu" }).out).l2_error
    local no_opencl = h.scratch("-vendors")
    for without_gpu = 0, 1 do
      local result = h.ok({ one_with(without_gpu, "STANDIN_DEVICES=0"), box,
        env = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN"), OCL_ICD_VENDORS = no_opencl, STANDIN_REPORT = 1 } })
      assert.equal("cpu", h.decode(result.out).backend)
      h.close(h.decode(result.out).l2_error, expected, 1e-5)
      assert.matches("rank 1 another, so all ranks take the CPU", result.err)
      assert.not_matches("[1-9]%d* staged copies", result.err)
    end
  end)

  it("one rank runs where srun started mpirun's daemons", function()
    assert.equal(1, h.json(on(1, "inner", { "--steps", 1 }, { SLURM_STEP_NUM_TASKS = 2 })).ranks)
  end)

  local function one_message(result)
    assert.equal(1, select(2, result.err:gsub("wadg: warning", ""):gsub("wadg: ", "")))
  end

  it("an error on one rank ends them all with one message", function()
    local sick = h.write(folder .. "sick.lua",
      (h.read(case):gsub("return math.exp", "assert(z < 0.9, 'too high') return math.exp")))
    one_message(h.fails({ h.mpirun, "-n", 4, h.wadg, "run", h.plainly, sick }, 1, "too high"))
    one_message(h.fails(on(3, "never", { "--mesh", folder .. "none.msh" }), 1, "none.msh"))
    one_message(h.fails(on(2, "never", { "--order", 11 }), 2, "--order"))
  end)

  it("a launch that fails in the time loop, on the last rank alone, does so too #all", function()
    local program = { h.wadg, "run", case, "--no-tune", "--backend", "cuda", "--out", folder .. "failed" }
    one_message(h.fails({ one_with(1, "STANDIN_FAIL=cuLaunchKernel:1200"), program,
      env = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") } }, 1, "Stepping", "on rank 1", "launch failure"))
  end)
end)
