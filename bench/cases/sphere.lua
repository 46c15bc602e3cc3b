-- A dipole's pulse meets a conducting sphere. At a wavelength of 1 its spectrum has fallen to 3% of its peak.
return {
  equation = "maxwell",
  order = 5,
  end_time = 16,
  materials = { vacuum = { epsilon = 1, mu = 1 } },
  walls = { sphere = "pec", default = "absorbing" },
  sources = { { position = { -4.7, 0.4, 0.3 }, current = { 0, 0.3, 1 }, ricker = { frequency = 0.4 } } },
  receivers = {
    { name = "beside", position = { -0.6, 4.3, 0.8 } },
    { name = "behind", position = { 4.4, -0.3, 0.6 } },
  },
  output = { vtk = false, sample = 0.05 },
}
