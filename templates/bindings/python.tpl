"""The kernel set ${prefix} through ctypes and NumPy. ${prefix}.h describes each function, under its prefix.

`python ${prefix}.py` compiles lib${prefix}.so beside this file. ${PREFIX}_LIBRARY may name another.
Arrays must be contiguous and of the type that the header states. Only `Domain` checks their sizes.
"""
% local scalars = {int = "ctypes.c_int", size_t = "ctypes.c_size_t", double = "ctypes.c_double", real = "_c_real",
%   void = "None"}
% local arrays = {int = "_Ints", double = "_Doubles", real = "_Reals", char = "ctypes.c_char_p",
%   mesh = "ctypes.POINTER(Mesh)", material_function = "MaterialFunction", signal_function = "SignalFunction",
%   exchange_function = "ExchangeFunction", sum_function = "SumFunction"}
% local function argument_type(call, each)
%   if not each.is_pointer then return scalars[each.type] end
%   local array = not interface.takes_device_arrays(plan, call) and arrays[each.type]
%   return array and (each.is_const and array:find("^_") and "_Const" .. array:sub(2) or array) or "_Address"
% end
% local function result_type(call)
%   if not call.is_pointer then return scalars[call.type] end
%   return ({char = "ctypes.c_char_p", batch = "ctypes.POINTER(Batch)"})[call.type] or "ctypes.c_void_p"
% end

import ctypes
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np

% for _, constant in ipairs(constants) do
${constant.name} = ${constant.value}
% end
% for _, each in ipairs(kernels) do
KERNEL_${each.NAME} = ${each.index}
% end
real, _c_real = np.${real_bytes == 4 and "float32" or "float64"}, ctypes.c_${plan.real}
_folder = Path(__file__).resolve().parent

if __name__ == "__main__":
% local ending = ({c = ".c", cuda = ".cu", opencl = "_launch.c"})[target]
    _sources = ["${prefix}${ending}", "${prefix}_host.c", "${prefix}_domain.c",
                "-shared", "-o", "lib${prefix}.so", "-lm"]
% if target == "cuda" then
    _command = [*shlex.split(os.environ.get("NVCC", "nvcc -arch=native")), "-O2", "-Xcompiler", "-fPIC", *_sources]
% else
    _flags = "-O2 -fPIC ${target == "c" and "-march=native -ffp-contract=fast -fno-math-errno -fopenmp" or "-lOpenCL"}"
    _cc = shlex.split(os.environ.get("CC", "cc"))

    def _takes(flag):
        """Other compilers than gcc and clang reject some of the flags."""
        trial = subprocess.run([*_cc, flag, "-E", _sources[1]], cwd=_folder, capture_output=True, check=False)
        return trial.returncode == 0

    _command = [*_cc, *_sources, *filter(_takes, _flags.split())]
% end
    sys.exit(subprocess.run(_command, cwd=_folder, check=False).returncode)

_path = os.environ.get("${PREFIX}_LIBRARY", str(_folder / "lib${prefix}.so"))
try:
    library = ctypes.CDLL(_path)
except OSError as error:
    raise ImportError(f"{error}; compile it with: python {__file__}") from error
library.${prefix}_name.restype = ctypes.c_char_p
if library.${prefix}_name(b"set", 1) != b"${identity}":
    raise ImportError(f"{_path} is of another set, or of an earlier equation; compile it again with: python {__file__}")


class _Address(ctypes.c_void_p):
    """A pointer, which may also be given as an array."""

    @classmethod
    def from_param(cls, value):
        return ctypes.c_void_p.from_param(value.ctypes.data if isinstance(value, np.ndarray) else value)


class _Held(int):
    """The address of a domain's array, which keeps that domain alive."""


def _array_of(entry, flags):
    """An argument that is an array of this type, or one of a domain's."""
    checked = np.ctypeslib.ndpointer(entry, flags=flags)

    class Argument(ctypes.c_void_p):
        @classmethod
        def from_param(cls, value):
            return ctypes.c_void_p(value) if isinstance(value, _Held) else checked.from_param(value)

    return Argument


_Ints, _Doubles, _Reals = (_array_of(each, "C,W") for each in (np.intc, np.float64, real))
_ConstInts, _ConstDoubles, _ConstReals = (_array_of(each, "C") for each in (np.intc, np.float64, real))
MaterialFunction = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int, *[ctypes.POINTER(ctypes.c_double)] * 2)
SignalFunction = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_double)
ExchangeFunction = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_void_p] * 4)
SumFunction = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
% for _, struct in ipairs(declared.structs) do


class ${struct.name:gsub("^.", string.upper)}(ctypes.Structure):
    _fields_ = [
%   for _, member in ipairs(struct.members) do
%     local plain = member.is_pointer and "ctypes.c_void_p" or scalars[member.type]
        ("${member.name}", ${member.type:find("_function$") and arrays[member.type] or plain}),
%   end
    ]
% end


def _function(name, result, *arguments):
    """None for a kernel that ${PREFIX}_KERNELS has left out."""
    function = getattr(library, "${prefix}_" + name, None)
    if function:
        function.restype, function.argtypes = result, arguments
    return function


def _table(name, entry, *shape):
    return np.ctypeslib.as_array(
        (entry * int(np.prod(shape))).in_dll(library, "${prefix}_" + name)).reshape(shape).copy()


% for _, call in ipairs(declared.functions) do
%   local types = {}
%   for i, each in ipairs(call.parameters) do types[i] = argument_type(call, each) end
${call.name} = _function("${call.name}", ${result_type(call)}, ${table.concat(types, ", ")})
% end
% for _, each in ipairs(declared.tables) do
${each.name} = _table("${each.name}", ${scalars[each.type]}, ${table.concat(each.shape, ", ")})
% end


${include("bindings/python_domain")}
