-- A pulse crosses the hall. At a wavelength of 1 its spectrum has fallen to 3% of its peak.
return {
  order = 5,
  end_time = 24,
  materials = { default = { rho = 1, c = 1 } },
  walls = { default = "rigid" },
  sources = { { position = { 3.1, 3.3, 2.2 }, ricker = { frequency = 0.4 } } },
  receivers = {
    { name = "behind the first pillar", position = { 9.2, 6.1, 1.7 } },
    { name = "behind both", position = { 16.6, 10.4, 3.1 } },
    { name = "in the open", position = { 6.3, 11.2, 5.4 } },
  },
  output = { vtk = false, sample = 0.05 },
}
