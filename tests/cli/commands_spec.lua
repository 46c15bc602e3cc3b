local h = require("harness")

describe("wadg", function()
  local folder = h.scratch()
  local ball = { "sphere", "--mesh", h.meshes .. "ball-p2.msh", "--order", 2 }

  it("runs each built-in case on its own mesh #all", function()
    for case, bound in pairs({ sphere = 3e-3, disk = 3e-3, box = 6e-3, ["box-rigid"] = 6e-3 }) do
      local result = h.solve({ case, "--order", 2 })
      assert(result.l2_error < bound, case .. " " .. result.l2_error)
      assert.equal((case == "disk" and 3 * 6 or 4 * 10) * result.elements, result.dofs)
      h.close(result.steps * result.dt, result.end_time, 1e-12)
      assert.same({ 2, "cpu", 1 }, { result.order, result.backend, result.ranks })
      assert.is_true(result.seconds_stepping > 0 and (result.curved_elements > 0) == not case:find("box"))
    end
    local pulse = h.solve({ "pulse", "--order", 2, "--size", 0.3, "--steps", 7 })
    assert.same({ 7 }, { pulse.steps, pulse.l2_error })
    assert.is_true(pulse.energy_end < pulse.energy_start)
    assert.is_true(h.solve({ "disk", "--element", "quad", "--order", 4 }).l2_error < 1e-4)
  end)

  it("gives the same answer by every route #all", function()
    local fused = h.solve({ ball, "--precision", "f64" }).l2_error
    h.close(h.solve({ ball, "--precision", "f64", "--split", "--parameters", "VARIANT=dense" }).l2_error, fused, 1e-11)
    h.close(h.solve({ ball }).l2_error, fused, 1e-4)
    for _, option in ipairs({ { "--mass", "exact" }, { "--conserve" }, { "--form", "strong", "--under-integrate" } }) do
      local other = h.solve({ ball, "--precision", "f64", option }).l2_error
      h.close(other, fused, 0.02)
      assert.not_equal(fused, other)
    end
  end)

  it("tunes once, then remembers, also when processes race for the cache", function()
    local run = { h.wadg, "run", "box", "--element", "tri", "--order", 1, "--backend", "cpu", "--threads", 1,
      "--budget", 1,
      env = { WADG_CACHE_DIR = folder .. "cache" } }
    local line = h.command(run)
    assert.matches("Tuning", h.ok(("%s & a=$!; %s & b=$!; %s && wait $a && wait $b"):format(line, line, line)).err)
    local again = h.ok(run)
    assert.not_matches("Tuning", again.err)
    assert.not_matches("damaged", again.err)
    assert.matches("L2 error.*ns per DOF", again.out)
    assert.not_matches("%.part", table.concat(h.list(folder .. "cache"), " "))
  end)

  it("runs acoustics with what wadg tune found for the default equation", function()
    local set = { "--element", "tri", "--order", 1, "--backend", "cpu", "--threads", 1, "--budget", 0.01 }
    local env = { WADG_CACHE_DIR = folder .. "ahead" }
    h.ok({ h.wadg, "tune", set, "--geometry", "planar", env = env })
    assert.not_matches("Tuning", h.ok({ h.wadg, "run", "box", set, "--steps", 1, env = env }).err)
  end)

  it("benchmarks a stage and each kernel", function()
    local result = h.json({ h.wadg, "bench", h.plainly, "--order", 2, "--elements", 300, "--repeats", 3 })
    assert.same({ 384, 384, 5 }, { result.elements, result.curved_elements, #result.kernels })
    for _, kernel in ipairs(result.kernels) do
      local time = kernel.ns_per_dof
      assert.is_true(0 < time.low and time.low <= time.median and time.median <= time.high
        and kernel.roofline_share.median > 0)
    end
    -- 2 (20 Nq Np + 16 Nfq Np + 16 Nfq Nfp) flops for 40 degrees of freedom
    h.close(result.dense_limit_ns_per_dof.median * result.peak_gflops.median, 2 * (20 * 14 * 10 + 16 * 7 * 16) / 40,
      1e-9)
  end)

  it("refuses to time kernels that are wrong", function()
    h.ok({ "mkdir", "-p", folder .. "wrong/cpu" })
    h.write(folder .. "wrong/cpu/advance.tpl", (h.read(h.source .. "/templates/cpu/advance.tpl"):gsub("%+ rk_b %*",
      "+ 1.01f * rk_b *")))
    h.fails({ h.wadg, "bench", h.plainly, "--order", 2, "--elements", 300, "--templates", folder .. "wrong" }, 1,
      "differs from the reference")
  end)

  it("describes meshes and devices", function()
    for name, measure in pairs({ ["ball-p2"] = 4.18593977064, ["ball-p3"] = 4.18982118908, ["ball-p4"] = 4.18881468021,
      cube = 1, ["disk-p3"] = 3.1415959473 }) do
      local mesh = h.json({ h.wadg, "mesh", h.meshes .. name .. ".msh" })
      h.close(mesh.measure, measure, 1e-10)
      assert.equal(tonumber(name:match("%d")) or 1, mesh.geometry_order)
      assert.equal(mesh.curved_elements > 0, mesh.kappa_j > 1 and #mesh.worst_elements == 5)
    end
    assert.matches("kappa_J.*in element %d+.*refinements", h.ok({ h.wadg, "mesh", h.meshes .. "disk-p3.msh" }).out)
    assert.matches("^cpu +0 .*\ncuda.*\nopencl.*\nauto +takes", h.ok({ h.wadg, "devices" }).out)
  end)

  it("says which back end auto takes, and that CUDA needs a driver", function()
    local hidden = { CUDA_VISIBLE_DEVICES = "", OCL_ICD_VENDORS = folder }
    assert.matches("Back end: cpu", h.ok({ h.wadg, "run", ball, "--no-tune", env = hidden }).err)
    h.fails({ h.wadg, "run", ball, "--backend", "cuda", env = hidden }, 1, "CUDA")
    h.fails({ h.wadg, "run", ball, "--backend", "opencl", env = hidden }, 1, "OpenCL")
  end)

  it("explains what is wrong, and leaves no output", function()
    local run = { h.wadg, "run", h.plainly, "--out", folder .. "never" }
    h.fails({ h.wadg }, 2, "run|bench|tune|mesh|devices")
    h.fails({ run }, 2, "needs a case")
    h.fails({ run, "sphere", "--order", 0 }, 2, "--order")
    h.fails({ run, "sphere", "--tau", "nan" }, 2, "--tau")
    h.fails({ run, "sphere", "--steps", 1, "--end-time", 1 }, 2, "either")
    h.fails({ run, ball, "--size", 0.1 }, 2, "either")
    h.fails({ run, "sphear" }, 1, "sphear", "box-rigid")
    h.fails({ run, "sphere", "--mesh", folder .. "none.msh" }, 1, "none.msh", "No such file")
    h.fails({ run, "sphere", "--mesh", h.meshes .. "disk-p3.msh" }, 1, "3 dimensions")
    h.fails({ run, "box", "--curve", "sphere" }, 1, "too far to curve")
    h.fails({ run, "box", "--size", 1e-4 }, 1, "limit")
    h.fails({ run, ball, "--parameters", "TILES=3" }, 1, "no parameter 'TILES'")
    h.fails({ run, ball, env = { CC = "no-such-compiler" } }, 1, "no-such-compiler", "set CC")
    h.fails({ run, ball, env = { CC = "false" } }, 1, "compiler 'false' failed")
    h.fails({ run, ball, env = { WADG_GMSH_HELPER = "no-such-helper" } }, 1, "wadg-gmsh")
    h.fails({ h.wadg, "run", h.plainly, ball, "--out", "/dev/null/out" }, 1, "/dev/null")
    h.fails({ h.wadg, "tune", "--kernels", folder }, 1, "manifest.json")
    h.fails({ h.wadg, "tune", "--kernels", h.source .. "/generated/example", "--backend", "cpu" }, 2, "--backend cuda")
    assert.is_false(h.exists(folder .. "never"))
  end)

  it("stops a blow-up with its time and place", function()
    h.fails({ h.wadg, "run", h.plainly, ball, "--dt", 0.2, "--steps", 1000, "--out", folder .. "blown" }, 1,
      "blew up by t = ", "in element ", "near (")
    assert.same({ "checkpoint.wadg" }, h.list(folder .. "blown"))
    assert.is_true(h.solve({ ball, "--restart", folder .. "blown/checkpoint.wadg" }).l2_error < 0.1)
  end)
end)
