local h = require("harness")

local function headings_of(path)
  local found = {}
  for heading in ("\n" .. h.read(path)):gmatch("\n#+ ([^\n]+)") do
    found[heading:lower():gsub("[^%w _-]", ""):gsub(" ", "-")] = true
  end
  return found
end

describe("the manual", function()
  it("links only to files and headings that exist", function()
    local pages, broken, count = { "README.md" }, {}, 0
    for _, name in ipairs(h.list(h.source .. "/docs")) do
      if name:find("%.md$") then pages[#pages + 1] = "docs/" .. name end
    end
    for _, page in ipairs(pages) do
      local path = h.source .. "/" .. page
      for file, heading in h.read(path):gmatch("%]%(([^)#:]*)#?([^):]*)%)") do
        local target = file == "" and path or path:match("^.*/") .. file
        if not h.exists(target) or heading ~= "" and not headings_of(target)[heading] then
          broken[#broken + 1] = ("%s: %s#%s"):format(page, file, heading)
        end
        count = count + 1
      end
    end
    assert.same({}, broken)
    assert.is_true(count > #pages)
  end)
end)
