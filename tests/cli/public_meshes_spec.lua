-- Other projects' meshes. They are not part of this one: WADG_PUBLIC_MESHES names their folder.
local h = require("harness")

-- Elements, measure, and the elements whose nodes no affine mapping fits.
local accepted = {
  bbwadg_sphere48 = { 48, 3.265808100847, 0 },
  bbwadg_sphere385 = { 385, 3.981858870225, 0 },
  bbwadg_sphere10087 = { 10087, 4.166457154543, 0 },
  nodaldg_disk42 = { 42, 3.06146745451, 0 },
  polyfem_ball_p4 = { 30, 4.188858590576, 30 },
  skfem_ball_p2 = { 722, 0.5235186377447, 493 },
  skfem_disk_quad_p2 = { 237, 0.7853975941571, 237 },
  palace_cylinder_tet_p2 = { 288, 129.2302247889, 156 },
  meshmode_blob_p4 = { 96, 0.2303376713764, 24 },
  nutils_rect_p4 = { 134, 2, 0 },
  mfem_periodic_annulus_p3 = { 26, 1.570795187609, 8, periodic = 4 },
  lehrfem_partitioned = { 2, 0.3826834323651, 0, periodic = 2 },
  petsc_quad8_incomplete = { 4, 1, 0 },
  palace_cylinder_hex_p2 = { 80, 129.149704358, 64 },
  petsc_hex20_incomplete = { 4, 0.78527618041, 4 },
  petsc_pyramids_tets = { 186 + 2 * 24, 1, 0, is_mixed = true },
  petsc_prisms_tets = { 117 + 3 * 60, 1136.914, 0, tolerance = 1e-6, is_mixed = true },
  petsc_tris_quads = { 39 + 16, 2, 0, is_mixed = true },
}
local refused = {
  dgtd_shell_p3_tangled = "changes sign in 10 elements: 500",
  nutils_surface_p2 = "there is no volume mesh", petsc_cube_bin32 = "sizeof(size_t) = 4",
}

describe("the public mesh", function()
  for name, expected in pairs(accepted) do
    local path = h.public .. name .. ".msh"
    it(name .. " is read", function()
      local mesh = h.json({ h.wadg, "mesh", path })
      assert.equal(expected[1], mesh.elements)
      h.close(mesh.measure, expected[2], expected.tolerance or 1e-10)
      assert.equal(expected[3], mesh.curved_elements)
      assert.equal(expected.periodic or 0, mesh.periodic_faces)
    end)
    it(name .. " is solved on" .. h.unless(expected.is_mixed), function()
      local result = h.solve({ "box", "--mesh", path, "--order", 2, "--steps", 40 })
      assert.is_true(result.energy_end < result.energy_start)
    end)
  end
  for name, reason in pairs(refused) do
    it(name .. " is refused", function() h.fails({ h.wadg, "mesh", h.public .. name .. ".msh" }, 1, reason) end)
  end
end)
