-- Fortran cannot read the set's C header, so a template of our own gives it the sizes.
local plan = wadg.generate({})
wadg.write(plan.prefix .. "/sizes.inc", wadg.render("sizes.tpl", plan))
