std = "lua54"
max_line_length = 120
files["tests/cli/*_spec.lua"] = { std = "+busted" }
files["tests/cli/run.lua"] = { globals = { "arg" } }
files["examples"] = { read_globals = { "wadg" } }
files["tests/sets"] = { read_globals = { "wadg" } }
files["solver/cases"] = { read_globals = { "dimension", math = { fields = { "j0", "jn" } } } }
