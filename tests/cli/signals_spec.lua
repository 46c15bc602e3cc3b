-- Signals as samples, and as spreadsheets and recorders save them.
local h = require("harness")

describe("a signal", function()
  local folder = h.scratch()
  local function case(signal)
    return { h.wadg, "run", h.plainly, h.write(folder .. "case.lua", ([[return { domain = "box", element = "tri",
      size = 0.25, order = 3, precision = "f64", end_time = 1, output = { vtk = false },
      sources = { { position = { 0.3, 0.4 }, signal = %s } }, receivers = { { position = { 0.6, 0.6 } } } }]])
      :format(signal)), cwd = "/" }
  end
  local function heard(signal)
    h.ok(case(signal))
    return (h.csv(folder .. "case-out/receivers.csv"))
  end
  local function pulse(t) return 0.5 * math.exp(-((t - 0.4) / 0.1) ^ 2) end
  local expected = heard("function(t) return 0.5 * math.exp(-((t - 0.4) / 0.1) ^ 2) end")
  local function matches(signal, tolerance)
    local found = heard(signal)
    assert.is_true(h.peak(expected, 2) > 1e-3)
    for i, row in ipairs(expected) do assert.near(row[2], found[i][2], (tolerance or 1e-5) * h.peak(expected, 2)) end
  end
  local function lines(format, separator)
    local list = {}
    for i = 0, 200 do list[#list + 1] = format(i / 200, pulse(i / 200)) end
    return table.concat(list, separator or "\n")
  end
  local function plain(t, value) return ("%g,%.9g"):format(t, value) end
  local function alone(_, value) return ("%.9g"):format(value) end
  local function saved(text, name)
    h.write(folder .. (name or "signal.csv"), text)
    return ("%q"):format(name or "signal.csv")
  end

  it("may be a table of samples", function()
    matches("{ {" .. lines(plain, "}, {") .. "} }")
    matches("{ rate = 200, samples = { " .. lines(alone, ",") .. " } }")
    local shifted = lines(function(t) return alone(t, pulse(t - 0.25) / 4) end, ",")
    matches("{ dt = 0.005, delay = -0.25, amplitude = 4, samples = { " .. shifted .. " } }", 1e-4)
  end)

  it("may be a CSV file, as spreadsheets save it", function()
    local german = lines(function(t, value) return (("%g;%.8E"):format(t, value):gsub("%.", ",")) end, "\r\n")
    matches(saved(lines(plain)))
    matches(saved("\xEF\xBB\xBFMessung 3;\r\n\r\nZeit [s];Wert\r\n" .. german .. "\r\n;\r\n"))
    matches(saved("\xFF\xFE" .. ("time\tvalue\r\n" .. lines(plain, "\r\n"):gsub(",", "\t")):gsub(".", "%0\0"),
      "Signal.TXT"))
    matches(saved('"value","Time (ms)"\n'
      .. lines(function(t, value) return ('"%.9g","%g"'):format(value, 1e3 * t) end)))
    matches("{ rate = 200, file = " .. saved(lines(alone)) .. " }")
    matches("{ column = 'b', file = " .. saved("t,a,b\n" .. lines(plain):gsub(",", ",7,")) .. " }")
  end)

  it("is refused where its CSV file is broken, or could be read in two ways", function()
    local function refused(text, ...) h.fails(case(saved(text)), 1, "signal.csv", ...) end
    refused("t,a,b\n0,1,2\n1,2,3\n", "several columns", "'a', 'b'")
    refused("0,1\n1,#N/A\n2,0\n", "line 2", "#N/A")
    refused("t,v\nNaN,0.5\n1,1\n2,0\n", "line 2", "NaN")
    h.fails(case("{ rate = 9, file = " .. saved("1\n2\n#DIV/0!\n3\n") .. " }"), 1, "line 3", "#DIV/0!")
    h.fails(case("{ rate = 9, file = " .. saved("1\n2\n\n3\n") .. " }"), 1, "line 3", "missing sample")
    refused("0,1\n2,1\n1,0\n", "line 3", "does not come after")
    refused("1\n2\n3\n", "rate")
    refused("0\t1,250\n1\t2,500\n", "decimals or thousands")
    refused("", "fewer than two rows")
    h.fails(case("'none.csv'"), 1, "none.csv")
    h.fails(case("'/etc/passwd'"), 1, ".csv")
  end)

  local function wave(code, bits, channels, frames)
    local size = channels * bits // 8
    local body = "WAVE" .. string.pack("<c4s4", "fmt ", string.pack("<I2I2I4I4I2I2", code, channels, 200, 200 * size,
      size, bits)) .. string.pack("<c4s4", "LIST", "INFO") .. string.pack("<c4s4", "data", frames)
    return string.pack("<c4s4", "RIFF", body)
  end

  it("may be a WAV file #wav", function()
    local function integers(bytes)
      return lines(function(_, value) return ("<i" .. bytes):pack(math.floor(value * 2 ^ (8 * bytes - 1) + 0.5))
        end, "")
    end
    matches(saved(wave(1, 16, 1, integers(2)), "a.wav"), 1e-3)
    matches(saved(wave(1, 32, 1, integers(4)), "a.WAV"))
    local stereo = wave(3, 32, 2, lines(function(_, value) return string.pack("<ff", 0, value) end, ""))
    matches("{ channel = 2, file = " .. saved(stereo, "a.wav") .. " }")
    h.fails(case("'a.wav'"), 1, "channels differ")
    h.fails(case(saved(wave(1, 16, 1, integers(2)):sub(1, -100), "a.wav")), 1, "truncated")
    h.fails(case(saved("not sound", "a.wav")), 1, "a.wav")
  end)
end)
