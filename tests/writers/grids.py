"""Saves one function on one grid in the ways that NumPy, h5py and netCDF4 do:  grids.py FOLDER"""

import os
import sys
from pathlib import Path

import h5py
import netCDF4
import numpy as np

os.chdir(sys.argv[1])
x, y, z = 10 + 2.0 * np.arange(3), 20 + 1.0 * np.arange(4), -4 + 1.0 * np.arange(5)
i, j, k = np.indices((3, 4, 5))
# Every type holds these exactly, and no two axes can stand in for each other.
values = 3.0 + 20 * i + 7 * j + k + i * j * k
coordinates = {"x": x, "y": y, "z": z}

for code in ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]:
    sign = -1 if code[0] in "fi" else 1
    np.save(f"little-{code}.npy", values.astype("<" + code))
    np.save(f"big-{code}.npy", np.asfortranarray(sign * values, ">" + code))
for version in [2, 3]:
    with open(f"version-{version}.npy", "wb") as stream:
        np.lib.format.write_array(stream, values, (version, 0))
np.save("tiny-f2.npy", (values * 2.0**-24).astype("f2"))
np.save("high-u2.npy", (values * 512).astype("u2"))
np.save("complex.npy", values * 1j)
np.save("records.npy", np.zeros(values.shape, [("vp", "f4"), ("vs", "f4")]))
np.save("objects.npy", values.astype(object))
np.save("empty.npy", values[:0])
np.savez("archive.npz", v=values)

with h5py.File("plain.h5", "w") as file:
    file["model/v"] = values
    file["half"] = values.astype("f2")
    file["big"] = values.astype(">i4")
    file["text"] = "a model"
    file.create_dataset("gzip", data=values, dtype="f4", chunks=(2, 2, 2), compression="gzip", shuffle=True)
    file.create_dataset("background", data=values, fillvalue=3)
    file.create_dataset("lzf", data=np.ones((20, 20, 20)), compression="lzf")
    labelled = file.create_dataset("labelled", data=values.transpose(1, 2, 0))
    for axis, label in zip(labelled.dims, ["Northing (m)", "z", "x_m"], strict=True):
        axis.label = label
    scaled = file.create_dataset("scaled", data=values.T)
    for axis, name in zip(scaled.dims, "zyx", strict=True):
        file[name] = coordinates[name]
        file[name].make_scale(name)
        axis.attach_scale(file[name])
with h5py.File("matlab.mat", "w", userblock_size=512) as file:
    file.create_dataset("v", data=values.T).attrs["MATLAB_class"] = np.bytes_("double")
with h5py.File("latest.h5", "w", libver=("v110", "v110")) as file:
    file.create_dataset("v", data=values, compression="gzip")


def netcdf(name, axes, data, kind="f4", form="NETCDF4", fill=None, of_axes=None, **attributes):
    """`axes` maps each dimension to its coordinates, or to None. The data are written as they are."""
    with netCDF4.Dataset(name, "w", format=form) as file:
        for (axis, points), count in zip(axes.items(), data.shape, strict=True):
            file.createDimension(axis, count)
            if points is not None:
                file.createVariable(axis, "f4", axis)[:] = points
                file[axis].setncatts((of_axes or {}).get(axis, {}))
        variable = file.createVariable("v", kind, list(axes), fill_value=fill, zlib=form == "NETCDF4")
        variable[:] = data
        variable.setncatts(attributes)


def holed(data, mark):
    return np.where((i == 1) & (j == 2) & (k == 3), mark, data)


netcdf("xyz.nc", coordinates, values, form="NETCDF4_CLASSIC", units="km/s")
netcdf("zyx.nc", {"time": [0], "z": z, "y": y[::-1], "x": x}, values.T[None, :, ::-1])
netcdf("bare.nc", dict.fromkeys(["nz", "ny", "nx"]), values.T)
netcdf("unknown.nc", dict.fromkeys("ijk"), values)
netcdf("vague.nc", dict.fromkeys(["z", "row", "column"]), values.T)
marks = {"c": {"axis": "Z"}, "b": {"axis": "Y"}, "a": {"axis": "X"}}
netcdf("marked.nc", {"c": z, "b": y, "a": x}, values.T, of_axes=marks)
netcdf("depth.nc", {"depth": -z[::-1], "y": y, "x": x}, values.T[::-1])
netcdf("down.nc", {"x": x, "y": y, "z": -z}, values, of_axes={"z": {"positive": "down"}})
netcdf("uneven.nc", {"x": x, "y": y, "z": [-4, -2, -1, -0.5, 0]}, values)
netcdf("packed.nc", coordinates, (values - 50) * 4, "i2", scale_factor=np.float32(0.25), add_offset=np.float32(50))
netcdf("packed-double.nc", coordinates, (values - 50) * 10, "i2", scale_factor=0.1, add_offset=50.0)
netcdf("unsigned.nc", coordinates, (2 * values).astype("u1").view("i1"), "i1", _Unsigned="true", scale_factor=0.5)
netcdf("filled.nc", coordinates, holed(values, -999), "i2", fill=-999, scale_factor=2.0)
netcdf("air.nc", {"time": [0], "z": z, "y": y, "x": x}, holed(values, np.nan).T[None])
netcdf("missing.nc", coordinates, holed(values, -999.9), missing_value=np.float32(-999.9))
netcdf("invalid.nc", coordinates, holed(values, 1e4), valid_range=np.float32([0, 500]))
netcdf("unwritten.nc", coordinates, np.ma.masked_invalid(holed(values, np.nan)))
for form in ["CLASSIC", "64BIT_OFFSET", "64BIT_DATA"]:
    netcdf(f"{form}.nc", coordinates, values, form="NETCDF3_" + form)
netcdf("ground.nc", {"lat": y[::-1], "lon": x}, values[:, ::-1, 0].T / 100)
netcdf("section.nc", {"z": z, "x": x}, values[:, 0].T)

for name in ["little-f8.npy", "xyz.nc"]:
    whole = Path(name).read_bytes()
    Path("short-" + name).write_bytes(whole[:-40])
Path("headless.npy").write_bytes(Path("little-f8.npy").read_bytes()[:50])
with h5py.File("plain.h5") as file:
    start = file["gzip"].id.get_chunk_info(0).byte_offset
damaged = bytearray(Path("plain.h5").read_bytes())
damaged[start : start + 8] = bytes(8)
Path("damaged.h5").write_bytes(damaged)
# The heap that holds the dimensions' references gets an object of no size.
damaged = bytearray(Path("xyz.nc").read_bytes())
start = damaged.index(b"GCOL") + 16
damaged[start : start + 16] = bytes(16)
Path("endless.nc").write_bytes(damaged)
