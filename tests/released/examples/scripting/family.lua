-- A family of sets, and a table of their sizes from a template of our own:
--   wadggen --target c --out kernels family.lua
local plans = {}
for order = 1, 3 do
  plans[order] = wadg.generate({ order = order, form = "strong-weak" })
end

-- Over-integrate the update, for rough materials. Any positive rule will do.
plans[4] = wadg.generate({
  order = 2, form = "strong-weak", prefix = "rough",
  quadrature = { update = wadg.rule("tet", 9) },
})

wadg.write("sizes.md", wadg.render("sizes.tpl", { plans = plans }))
