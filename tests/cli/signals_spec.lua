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
    assert.is_nil(h.fails(case("'none.csv'"), 1, "none.csv").err:find("recordings:"))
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
    matches(saved(wave(1, 24, 1, integers(3)), "a.wav"))
    matches(saved(wave(1, 32, 1, integers(4)), "a.WAV"))
    local stereo = wave(3, 32, 2, lines(function(_, value) return string.pack("<ff", 0, value) end, ""))
    matches("{ channel = 2, file = " .. saved(stereo, "a.wav") .. " }")
    matches("{ column = 'right', file = 'a.wav' }")
    assert.is_nil(h.fails(case("'a.wav'"), 1, "a.wav: its 2 channels differ", "channel = ").err:find("recordings:"))
    h.fails(case("{ column = 3, file = 'a.wav' }"), 1, "a.wav: it has no channel 3")
    h.fails(case(saved(wave(1, 16, 1, "\0\0"), "a.wav")), 1, "a.wav: a signal needs at least two samples")
    h.fails(case(saved(wave(1, 16, 1, integers(2)):sub(1, -100), "a.wav")), 1, "truncated")
    local long = wave(1, 16, 1, integers(2))
    local rf64 = "RF64\255\255\255\255WAVE" .. string.pack("<c4s4", "ds64", ("<I8I8I8I4"):pack(#long + 28, 402, 201, 0))
      .. long:sub(13, -407) .. "\255\255\255\255" .. long:sub(-402)
    matches(saved(rf64, "a.wav"), 1e-3)
    h.fails(case(saved(rf64:sub(1, -101), "a.wav")), 1, "truncated")
    h.fails(case(saved("not sound", "a.wav")), 1, "a.wav")
  end)
end)

describe("a signal's file", function()
  package.path = h.source .. "/solver/case/?.lua;" .. package.path
  local recordings
  before_each(function()
    package.loaded.recordings = nil
    recordings = require("recordings")
  end)

  local function reader(text) return recordings.reader(".", { read_text = function() return text end }) end
  local function signal(keys)
    local copy = { file = "pulse.csv" }
    for key, value in pairs(keys) do copy[key] = type(key) == "string" and value or nil end
    return copy
  end

  -- Each is a text, or a text with the signal's keys. All hold 0, 1 and 0, a millisecond apart.
  local function all_give_the_pulse(files)
    local wrong = {}
    for _, file in ipairs(files) do
      file = type(file) == "string" and { file } or file
      local done, found = pcall(reader(file[1]), signal(file))
      local is_right = done and #found.values == 3
      for i, value in ipairs(is_right and { 0, 1, 0 } or {}) do
        is_right = is_right and found.values[i] == value and math.abs(found.times[i] - (i - 1) * 1e-3) < 1e-10
      end
      if not is_right then
        wrong[#wrong + 1] = ("%s\n  gave %s"):format(file[1], done and table.concat(found.times, " ") .. " | "
          .. table.concat(found.values, " ") or found)
      end
    end
    if #wrong > 0 then error(table.concat(wrong, "\n\n"), 2) end
  end

  -- Each is a text, what the refusal must say after the file's name, and the signal's keys.
  local function all_are_refused(files)
    local wrong = {}
    for _, file in ipairs(files) do
      local done, message = pcall(reader(file[1]), signal(file))
      if done or not message:find("^%./pulse%.csv: " .. file[2]) then
        wrong[#wrong + 1] = ("%s\n  gave %s"):format(file[1], done and "no refusal" or message)
      end
    end
    if #wrong > 0 then error(table.concat(wrong, "\n\n"), 2) end
  end

  local function rows(format, step)
    local list = {}
    for i, value in ipairs({ 0, 1, 0 }) do
      list[i] = format:gsub("%$(%a)", { i = i - 1, n = i, t = ("%.12g"):format((i - 1) * (step or 1)), v = value })
    end
    return table.concat(list, "\n") .. "\n"
  end
  local in_s, in_ms, blanks_in_ms = rows("$t,$v", 1e-3), rows("$t,$v"), rows("$t $v")

  it("takes its unit from the heading of its times", function()
    local files = {}
    for step, headings in pairs({
      [1e-3] = { "t", "Time (S)", "time_s", "Seconds", "x", "Zeit [Sekunden]", "Время (с)", "t [-]", "Time (relative)",
        "time_axis", "Time - Plot 0", "Time of flight", "ts", "Temps (secondes)", "Time (in seconds)", "Time_Sensor1" },
      [1] = { "t/ms", "t / ms", "time in ms", "TimeMs", "timems", "tms", "Time (mS)", "TIME_MS", "time_mS", "t.ms",
        "Time [msec]", "Milliseconds", "Time (milli seconds)", "timeMilliSeconds", "Elapsed time (ms)", "x (ms)", "ms",
        "Time （ms）", "Время (мс)", "millis", "time_ms (raw)", "Time (ms since trigger)", "$t$ [ms]", "time1_ms",
        "delay_ms", "Time <ms>", "timeInMs", "t_in_ms", "Time since start (ms)", "time_since_start_ms", "Time: ms" },
      [1e3] = { "Time (µs)", "Time (μs)", "Time (\181s)", "t_usec", "TIME (ΜS)", "Time (uS)",
        "时间(微秒)", "t [$\\mu$s]" },
      [1e6] = { "time[ns]" }, [1e9] = { "Time (ps)", "picoseconds" }, [1e12] = { "t (fs)" },
      [1e-3 / 60] = { "Time (min)", "minutes" }, [1e-3 / 3600] = { "Time (h)", "time_hours", "Time [hr]" },
      [1e-3 / 86400] = { "Time (d)", "Days" },
    }) do
      for _, heading in ipairs(headings) do
        files[#files + 1] = heading .. ",p\n" .. rows("$t,$v", step)
        files[#files + 1] = "# " .. heading .. "  p\n" .. rows("$t $v", step)
      end
    end
    all_give_the_pulse(files)
  end)

  it("is refused if that unit is not known", function()
    local files = {}
    for _, heading in ipairs({ "Time (fortnights)", "time_ticks", "time_cs", "t [m]", "Time (samples)", "Time (?s)",
      "Time (1e-3 s)", "Time (10 ms)", "time_10ms", "t*1000", "Time (ms/div)", "Frequency (Hz)", "x (m)", "t/T" }) do
      files[#files + 1] = { heading .. ",p\n" .. in_s, "line 1: .* is not a known unit of time; head the times" }
    end
    all_are_refused(files)
    all_are_refused({
      { "Time,p\njiffy,N\n" .. in_s, "line 2: 'jiffy' is not a known unit" },
      { "Time,p\nticks,counts\n" .. in_s, "line 2: 'ticks' is not a known unit" },
      { "# time [jiffy] sound pressure\n" .. blanks_in_ms, "line 1: 'jiffy' is not a known unit" },
      { "Horizontal Units,Hz\nx,CH1\n" .. in_s, "line 1: 'hz' is not a known unit" },
      { "Time (s),p\nms,Pa\n" .. in_s, "line 1: .* both s and ms" },
      { "Pressure against time in ms\n" .. in_ms, "line 1: .* may mean that the times are in ms" },
      { "# Units: ms and Pa\nt,p\n" .. in_ms, "line 1: .* may mean that the times are in ms" },
      { "# Sample rate: 1 kHz\nt,p\n" .. in_ms, "line 1 gives a sample every 0.001 s" },
    })
  end)

  it("keeps its heading beside empty columns, text and blanks", function()
    all_give_the_pulse({
      "Time (ms),Value,Notes\n" .. rows("$t,$v,"), "Time (ms),Value,Notes\n" .. in_ms, "Time (ms),\n" .. in_ms,
      "Time (ms)\n" .. in_ms, "Time (ms),Value,Notes\n0,0\n1,1,peak\n2,0\n", "Time (ms),,Value\n" .. rows("$t,,$v"),
      'Time (ms),Value,Notes\n0,0,"a, b"\n1,1,"two\nlines"\n2,0,"a ""c"""\n', '"Time\n(ms)",Value\n' .. in_ms,
      "Label,Time (ms),Value\n" .. rows("a,$t,$v"), ",,Time (ms),Value\n" .. rows(",,$t,$v"),
      "Date,Time,Elapsed (ms),p\n" .. rows("2024-01-05,12:00:0$i,$t,$v"), "Time (ms)  Value\n" .. rows("$t  $v"),
      "Time (ms) Sound pressure (Pa)\n" .. blanks_in_ms, "Sound pressure (Pa) Time (ms)\n" .. rows("$v $t"),
      "time ms sound pressure\n" .. blanks_in_ms, "t in ms p in Pa\n" .. blanks_in_ms,
      "Time Value\n---- -----\n[ms] [Pa]\n" .. blanks_in_ms, "Time (ms)\tValue\n" .. blanks_in_ms,
      "p,Time (ms)\n" .. rows("$v,$t"), "T (K),Time (ms)\n" .. rows("$v,$t"), "t,T\n" .. in_s, "t,h\n" .. in_s,
      "x,s\n" .. in_s, "Time,Rise time (ms)\n" .. in_s, "```csv\nTime (ms),p\n" .. in_ms .. "```\n",
      "Time (ms),p\n0,0\n1,1 # the peak\n2,0\n",
      { "t (ms),a,t (ms),b\n" .. rows("9$t,7,$t,$v"), column = "b" },
      { "t (ms),a (Pa),b (Pa)\n" .. rows("$t,7,$v"), column = "b" },
      { "Time,a,b\nms,Pa,Pa\n" .. rows("$t,7,$v"), column = "b Pa" },
      { ",t,a,b\n" .. rows(",$t,7,$v", 1e-3), column = 3 },
    })
  end)

  it("takes no unit from the rows above its heading", function()
    all_give_the_pulse({
      "Min,0\nTime (s),Value\n" .. in_s, "Min,0\nTime,Value\n" .. in_s, "Min,0\n" .. in_s, "Min,Max\nTime,p\n" .. in_s,
      "Duration (ms),2\n\nTime (s),Value\n" .. in_s, "Duration (ms),2\nTime,Value\n" .. in_s,
      "Duration (ms),2\n" .. in_s, "Time (min),5\nx,p\n" .. in_s, "Time (min),5\nTime,p\n" .. in_s,
      "Duration (ms),Operator\n2,Ann\nTime,p\n" .. in_s, "Time,12:30:00\nx,p\n" .. in_s, "3\nTime (ms),p\n" .. in_ms,
      "# Rise time (ms): 3\n" .. in_s, "# a 2 ms pulse\n" .. in_s, "Time history of pressure (Pa)\n" .. in_s,
      "# Time series\nx (ms) p\n" .. blanks_in_ms, "Time (ms),p\n# data follows\n" .. in_ms, "Shot 3 (near)\n" .. in_s,
      "Time,Value\nms,Pa\n" .. in_ms, "ms,Pa\nTime,Value\n" .. in_ms, ",Group\nTime (ms),p\n" .. in_ms,
      "# time in ms\nt,p\n" .. in_ms, "Time unit,ms\nt,p\n" .. in_ms, "# Column 1: time (ms)\n# Column 2: p\n" .. in_ms,
      "Time Value\nms\n" .. blanks_in_ms, "# time\n# ms\n" .. in_ms,
      "Time,p\nms,Pa\nfirst run,near\n" .. in_ms, "Time,p\nms,1\n" .. in_ms, "Time,p\nfloat,float\n" .. in_s,
    })
  end)

  it("may be as NumPy and pandas write it", function()
    local floats = "0.0,0.0\n0.001,1.0\n0.002,0.0\n"
    all_give_the_pulse({
      "# time [ms] pressure [Pa]\n" .. blanks_in_ms, "# run 3\n# time_ms, p\n" .. blanks_in_ms .. "# end\n",
      "# t (ms) p (Pa)\n" .. in_ms, "# t (ms);p\n" .. rows("$t;$v"), "#TIME,VALUE\n" .. in_s,
      ",timestamp,value\n" .. rows("$i,$t,$v", 1e-3),
      { ",timestamp,value\n" .. rows("$i,$t,$v", 1e-3), column = "value" },
      ",x,y\n" .. rows("$i,$t,$v", 1e-3), "shot,t (ms),p\n" .. rows("$i,$t,$v"), "t (ms),p\n" .. rows("$i,$t,$v"),
      ",Unnamed: 0,t (ms),p\n" .. rows("$i,$i,$t,$v"), ' "t (ms)" p\n' .. rows("$i $t $v"),
      ";t (ms);p\n" .. rows("$i;$t,0;$v,0"), ",t (ms),p\n" .. rows('$i,"$t,0","$v,0"'),
      ",t (ms),p\n7,0,0\n3,1,1\n9,2,0\n",
      "name,time,p\nunit,ms,Pa\nn,,\n" .. rows("$i,$t,$v"), ",p\n,Pa\ntime (ms),\n" .. in_ms,
      "p,t (ms),\n" .. rows("$v,$t,$i"), "0,1\n" .. floats, ",0\n" .. floats, ",p\n" .. floats,
      ",0,1\n" .. rows("$i,$t,$v", 1e-3),
      { "0\n0.0\n1.0\n0.0\n", rate = 1000 }, { ",p\n" .. in_ms, rate = 1000 }, { "0\n1\n0\n", rate = 1000 },
      { ",p\n" .. rows("0 days 00:00:00.00$i,$v"), rate = 1000 },
    })
    all_are_refused({
      { ",p\n" .. in_ms, "line 1: column 1 counts the rows.*give a rate" },
      { "Sample,p\n" .. in_ms, "line 1: 'Sample' counts the rows" },
      { ",a,b\n" .. rows("$i,$v,$v"), "line 4, in 'a': the time 0 does not come after 1", column = "b" },
      { rows("$i,$t,$v", 1e-3), "line 1: either column 1 or column 2", column = 3 },
      { "0,1\n0.001,1.0\n0.002,0.0\n", "line 1: '0,1' could be a sample, or" },
      { ",a,b\n" .. rows("2024-01-05 00:00:0$i,$t,$v"), "line 2: column 1 .*write times as numbers", column = "b" },
    })
  end)

  it("may be as other programs write it", function()
    local audacity = "pulse.txt   1 channel (mono)\nSample Rate: 1000 Hz. Sample values on linear scale.\n"
      .. "Length processed: 3 samples 0.00300 seconds.\n\n"
    local stereo = audacity:gsub("1 channel %(mono%)", "2 channels (stereo)")
    all_give_the_pulse({
      "  0.0D+00  0.0D+00\n  1.0D-03  1.0d0\n  2.0D-03  0.0-100\n", rows("   $i.0000000e-03   $v.0000000e+00"),
      "% Model:   duct.mph\n% Nodes:   3\n% Time (ms)    Total pressure (Pa), Point: (0, 1)\n" .. rows("$t      $v"),
      '% Model,duct.mph\n% Table,Probe 1\n% Time (ms),"Pressure (Pa), Point: 1"\n' .. in_ms,
      "time\tV(n001)\nStep Information: R=1K  (Run: 1/1)\n" .. rows("$t\t$v", 1e-3),
      "sep=;\nt (ms);p\n" .. rows("$t;$v"),
      audacity .. rows("$v"), audacity .. rows("$n\t$v"), audacity .. rows("$t\t$v", 1e-3),
      { stereo .. rows("0.5\t$v"), column = 2 },
    })
    all_are_refused({
      { audacity:gsub("linear", "dB") .. rows("$v"), "line 2: its values are in dB" },
      { stereo .. rows("$v"), "line 1: its two channels share a column" },
      { stereo .. rows("0.5\t$v"), "line 5: it has several columns" },
      { "   1.0e-03 *\n\n0\n1\n0\n", "line 1: MATLAB", rate = 1000 },
      { "time\tV(a)\nStep Information: 1\n0\t0\n1\t1\nStep Information: 2\n0\t0\n1\t1\n", "line 5: .*Step" },
    })
    local rounded = reader(audacity:gsub("1000", "44100") .. "0.00000\t0\n0.00002\t1\n0.00005\t0\n0.00007\t0\n")
    assert.near(2 / 44100, rounded(signal({})).times[3], 1e-15)
  end)

  it("may be as oscilloscopes write it", function()
    local rigol = "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,0.000000e+00,1.000000e-03\n" .. rows("$i,7,$v,")
    all_give_the_pulse({
      -- Tektronix
      "Record Length,3.0e+00,,0.000,0.0,\nSample Interval,1.0e-03,,0.001,1.0,\nTrigger Point,0.0,,0.002,0.0,\n",
      '"Record Length",3,"Points",0,0\n"Sample Interval",1e-3,s,1e-3,1\n"",,,2e-3,0\n',
      "Model,MSO\nFirmware Version,1.2\n\nHorizontal Units,s\nHorizontal Scale,0.004\nSample Interval,0.001\n"
        .. "Record Length,3\nLabel,\nTIME,CH1\n" .. in_s,
      -- Keysight
      "x-axis,1\nsecond,Volt\n" .. rows("+$i.0E-03,+$v.0E+00"),
      { "x-axis,1,2\nsecond,Volt,Volt\n" .. rows("$t,7,$v", 1e-3), column = "2" },
      "Points:,3\nXInc:,1.0E-03\nXOrg:,0.0\nXUnits:,second\nTime:,15:04:44\nMin Bandwidth:,0\nData:,\n" .. in_s,
      "Start:,0\nXInc:,1.0E-03\nXOrg:,0.0\nXUnits:,second\nData:,\n" .. rows("$v"),
      -- Rigol
      { rigol, column = "CH2" }, "X,CH1,Start,Increment,\nSequence,Volt,-5e-3,1e-3\n5,0,\n6,1,\n7,0,\n",
      "X,CH1,Start,Increment,\nSequence,Volt,0,1e-3\n" .. rows(",$v,"),
      "X,CH1,\nSecond,Volt,\n" .. rows("$t,$v,", 1e-3), "CH1V,t0 =0.0e+00, tInc = 1.0e-03,\n" .. rows("$v,,"),
      { "CH1V,CH2V,t0 =0.0e+00, tInc = 1.0e-03,\n" .. rows("$v,$v,,"), column = 2 },
      -- Siglent
      "Record Length,Analog:3\nSample Interval,CH1:1.0E-03\nVertical Units,CH1:V\nHorizontal Units,s\n"
        .. "Horizontal Scale,0.0005\nSource,CH1\nSecond,Value\n" .. in_s,
      "Record Length,3,,Source,CH1\nSample Interval,1e-3,,Second,Volt\n"
        .. "Vertical Unit,CH1:V,,0,0\n,,,0.001,1\n,,,0.002,0\n",
      -- LeCroy
      "LECROYWR,1234,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n"
        .. "#1,05-Jan-2024 12:00:00,0   \nTime,Ampl\n" .. in_s,
      "LECROYWR 1234 Waveform\nSegments 1 SegmentSize 3\nSegment TrigTime TimeSinceSegment1\n"
        .. "#1 05-Jan-2024 12:00:00 0\nTime Ampl\n" .. rows("$t $v", 1e-3),
      -- PicoScope
      "Time,Channel A\n(ms),(V)\n\n" .. in_ms,
      { "Zeit;Kanal A;Kanal B\n(us);(V);(mV)\n\n" .. rows("$t,00;7,00;$v,00", 1e3), column = "Kanal B" },
    })
    all_are_refused({
      { rigol, "line 2: it has several columns of values; give column = one of 'CH1 Volt', 'CH2 Volt'" },
      { "Time,Channel A\n(ms),(V)\n\n0,0\n1,∞\n2,0\n", "line 5: column 2 holds '∞'" },
      { "x-axis,1\nsecond,Volt\n0,\n1,1\n2,0\n", "line 3: column 2 is empty" },
    })
  end)

  it("loses no row and shifts no cell without a word", function()
    all_are_refused({
      { "t,p\napprox 0,0\n1,1\n2,0\n", "line 2: column 1 holds 'approx 0'" },
      { "t,p\n,0\n1,1\n2,0\n", "line 2: column 1 is empty" },
      { "t,p\nzero,0\n1,1\n2,0\n", "line 2: column 1 holds 'zero'" },
      { 'p\n""\n1\n0\n', "line 2 has no value", rate = 1 },
      { "p\n~0\n1\n0\n", "line 2: column 1 holds '~0'", rate = 1 },
      { "t,p\n0,0\n#####,1\n2,0\n", "line 3: column 1 holds '#####'" },
      { "t,p\n0 ms,0\n1 ms,1\n2 ms,0\n", "line 2: column 1 holds '0 ms'" },
      { "t,p\n" .. in_s .. "Total,1\n", "line 5 holds 'Total'" },
      { "Label,t,p\n" .. rows("a,$t,$v") .. "Total,3,1\n", "line 5 holds 'Total'" },
      { "t,p\n" .. in_s .. "Peak,1\n", "line 5: column 1 holds 'Peak'", rate = 1, column = "p" },
      { ",t,p\n" .. rows("$i,$t,"), "line 2: it has no column of values" },
      { "t,p\n" .. rows("$t,"), "line 2: it has no column of values", rate = 1 },
      { "t;p\n0;584\n1;1.076\n", "line 3: the point in '1.076' could mark decimals or thousands" },
      { "t;p\n0;0\n1;1,500\n", "line 3: the comma in '1,500' could mark decimals or thousands" },
      { in_s .. "t,p\n" .. in_ms, "line 4: column 1 holds 't'" },
      { "t a b\n0 1 2\n1 2\n2 1 2\n", "line 3 has 2 cells", column = "a" },
      { "t,p,Notes\n0,0\n1,0,5\n2,0\n", "line 3 has 3 cells", column = "p" },
      { "t;p\n0;0.5\n1;0,5\n", "line 2 has a decimal point and line 3 a decimal comma" },
      { "t,p,p\n" .. rows("$t,1,2"), "line 1: columns 2 and 3 are both headed 'p'", column = "p" },
      { "t,p\n" .. in_s, "line 1: 't' holds the times; give column = 'p'", column = 1 },
      { "t,p\n" .. in_s, "channel is for a .wav file", channel = 2 },
    })
  end)

  it("is parsed once, however many of its columns are taken", function()
    local csv, names, reads = require("csv"), { "t" }, 0
    local parse = spy.on(csv, "parse")
    finally(function() parse:revert() end)
    for i = 1, 40 do names[i + 1] = "s" .. i end
    local text = table.concat(names, ",") .. "\n" .. rows("$t," .. table.concat(names, ",", 2):gsub("s", "$v."))
    local read = recordings.reader(".", { read_text = function()
      reads = reads + 1
      return text
    end })
    for i = 1, 40 do
      local recording = read({ file = i % 2 == 0 and "a.csv" or "./a.csv", column = "s" .. i })
      assert.equal(tonumber("1." .. i), recording.values[2])
    end
    assert.equal(1, reads)
    assert.spy(parse).was.called(1)
    assert.same({ './a.csv: time from "t" in s by default, values from "s1", "s2", "s3" and 37 more; '
      .. "3 samples over 2 s" }, recordings.descriptions())
  end)

  it("costs little work and memory for each row", function()
    local count, list, thousands = 20000, { "t (ms),p" }, 0
    for i = 1, count do list[i + 1] = ("%.3f,%.9e"):format(i / 8, math.sin(i)) end
    local read, held = reader(table.concat(list, "\n")), 0
    collectgarbage()
    local before = collectgarbage("count")
    debug.sethook(function()
      thousands = thousands + 1
      if thousands % 1000 == 0 then
        collectgarbage()
        held = math.max(held, collectgarbage("count") - before)
      end
    end, "", 1000)
    local done, recording = pcall(read, signal({}))
    debug.sethook()
    assert(done, recording)
    assert.equal(count, #recording.values)
    local instructions, bytes = 1000 * thousands / count, 1024 * held / count
    assert(instructions < 400 and bytes < 128,
      ("a row takes %.0f instructions and %.0f bytes"):format(instructions, bytes))
  end)

  it("is described in one line", function()
    local texts = { ["./a.csv"] = "t [ms],p,q\n" .. rows("1$t,$v,7"), ["./b.txt"] = rows("$v") }
    local read = recordings.reader(".", { read_text = function(path) return texts[path] end,
      read_sound = function() return { 0, 1, 0 }, 8000 end })
    for _, each in ipairs({ { file = "a.csv", column = "p" }, { file = "c.wav", channel = 2 },
      { file = "b.txt", dt = 0.5 }, { file = "a.csv", column = 3 }, { samples = { 0, 1 }, rate = 1 } }) do
      read(each)
    end
    assert.same({
      'a.csv: time from "t [ms]" in ms, values from "p", "q"; 3 samples over 0.002 s from t = 0.01 s',
      "c.wav: time from its rate of 8000 Hz, values from channel 2; 3 samples over 0.00025 s",
      "b.txt: a sample every 0.5 s as the case gives, values from column 1; 3 samples over 1 s",
    }, recordings.descriptions())
  end)
end)
