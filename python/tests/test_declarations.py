"""The header, the built libraries' exports and the declarations for ctypes are one interface."""

import ctypes
import subprocess
from pathlib import Path

import header
from factorcov import _declarations as c, _library

PLAIN = {
    "double": ctypes.c_double, "int": ctypes.c_int, "int64_t": ctypes.c_int64, "fc_asset": ctypes.c_int64,
    "size_t": ctypes.c_size_t, "uint8_t": ctypes.c_uint8, "char*": ctypes.c_char_p, "void*": ctypes.c_void_p,
    **{f"fc_{name}": ctypes.c_int for name in header.ENUMS},
    **{f"fc_{name}*": ctypes.c_void_p for name in header.HANDLES},
    **{f"fc_{name}": struct for name, struct in c.STRUCTS.items()},
}


def ctype(kind, name=""):
    if (kind, name) == ("char*", "text"):  # Room to write to, and not a string.
        return ctypes.POINTER(ctypes.c_uint8)
    return PLAIN[kind] if kind in PLAIN else ctypes.POINTER(ctype(kind[:-1]))


def exports(library):
    lines = subprocess.check_output(["nm", "--dynamic", "--defined-only", library], text=True).splitlines()
    return {name.split("@")[0] for _, kind, name in map(str.split, lines) if kind == "T"}


def test_functions():
    assert c.FUNCTIONS == {name: [ctype(*each) for each in parameters] for name, parameters in header.FUNCTIONS.items()}


def test_structs():
    assert {name: struct._fields_ for name, struct in c.STRUCTS.items()} == {
        name: [(field, ctype(kind)) for kind, field in fields] for name, fields in header.STRUCTS.items()}


def test_enums():
    assert c.ENUMS.keys() == header.ENUMS.keys()
    for name, members in header.ENUMS.items():
        words = c.ENUMS[name]
        assert [member.lower()[-len(word):] for member, word in zip(members, words, strict=True)] == words


def test_constants():
    assert header.CONSTANTS == {
        "AUTO": str(c.AUTO), "NO_TIME": "INT64_MIN",
        **{f"SOFTEN_{name.upper()}": str(bit) for name, bit in c.SOFTEN.items()}}


def test_the_loader_and_every_engine_export_the_header():
    loader, functions = Path(_library.PATH).resolve(), {f"fc_{name}" for name in header.FUNCTIONS}
    engines = list(loader.parent.glob("libfactorcov-*.so"))

    assert exports(loader) == functions | {"fc_error"}
    assert engines
    for engine in engines:
        assert {name for name in exports(engine) if name.startswith("fc_")} == functions
