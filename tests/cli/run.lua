-- Runs one spec file under busted:  run.lua NAME tag=TAG
local folder = arg[0]:match("^(.*)/")
package.path = folder .. "/?.lua;" .. package.path

-- Tests with these tags need more than the rest of their file, so CTest runs them on their own.
local tag = arg[2]:sub(#"tag=" + 1)
local selection = tag ~= "" and "--tags=" .. tag
  or "--exclude-tags=all,whole,backends,nvcc,sdk,opencl,wav,arm,standin,python,mpi,solves,long"
arg = { "--no-auto-insulate", "--output=TAP", selection, folder .. "/" .. arg[1] .. "_spec.lua" }
require("busted.runner")({ standalone = false })
