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

local tag = arg[3]:sub(#"tag=" + 1)
arg = { "--no-auto-insulate", "--output=TAP", folder .. "/" .. arg[1] .. "_spec.lua", tag ~= "" and "--tags=" .. tag
  or nil }
require("busted.runner")({ standalone = false })
