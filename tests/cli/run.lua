-- Runs one spec file under busted:  run.lua NAME needs=a,b tag=TAG
-- It exits with 77, which CTest reports as a skip, if something that the file needs is missing.
local folder = arg[0]:match("^(.*)/")
package.path = folder .. "/?.lua;" .. package.path
local harness = require("harness")

for need in arg[2]:sub(#"needs=" + 1):gmatch("[^,]+") do
  if not harness.has(need) then
    print("SKIPPED: this test needs " .. need)
    os.exit(77)
  end
end

-- Tests with these tags need more than the rest of their file, so CTest runs them on their own.
local tag = arg[3]:sub(#"tag=" + 1)
local selection = tag == "" and "--exclude-tags=all,whole,backends,nvcc,sdk,opencl,wav" or "--tags=" .. tag
arg = { "--no-auto-insulate", "--output=TAP", selection, folder .. "/" .. arg[1] .. "_spec.lua" }
require("busted.runner")({ standalone = false })
