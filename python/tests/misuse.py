"""Calls the C functions at random, with bad arguments and in wrong orders: misuse.py SEED CALLS.

Every pointer leads to as much memory as its length says, which is all that C can promise. It prints how many times each
function succeeded and failed.
"""

import ctypes
import json
import math
import random
import sys
from collections import Counter

import numpy as np

import header
from factorcov import _declarations as c, _library

ASSETS, DAYS, MOST, FILE_BYTES = 6, 40, 300, 20000
NAMES = [f"A{k}".encode() for k in range(ASSETS)]
REALS = [0, -0.0, 1, -1, 0.5, 0.99, 2.5, 1e-300, 5e-324, 1e9, 1e99, 1e200, -1e308, math.inf, -math.inf, math.nan]
WHOLES = [0, 1, 2, 3, -1, -2, 40, 1025, 2**31 - 1, -(2**31)]
ODD_TEXTS = [b"", b" ", b"\xff\xfe", b"no/such/folder", b".", b"x" * 5000, "é".encode()]
USUAL_REALS = {"level": 0.99, "horizon": 1, "elapsed": 0.3, "degrees_of_freedom": 5, "minimum": -1, "maximum": 1,
               "minimum_weight": -1, "maximum_weight": 1, "spread_volatility": -1}
USUAL_TEXTS = {"path": [b"a", b"b", b"c"], "column": [b"size", b"sector", b"other"], "exposure": [b"size"]}
USUAL_LENGTHS = {
    **dict.fromkeys(["factors", "loadings", "factor_covariance", "pairs", "candidates"], [0]),
    **dict.fromkeys(["instruments", "amounts", "shocks"], [1]),
    "ranges": [0, 1], "history": [0, 3], "by_exposure": [0, 1, 7], "result": [ASSETS, ASSETS, 1, 2],
}
ODD_LENGTHS = [0, 1, 2, ASSETS - 1, ASSETS + 1, ASSETS**2, MOST, 2**31, 2**32 + ASSETS, 2**64 - 1]
RARE = {"collect": 0.02, "close": 0.3, "rolling_add_asset": 0.1, "rolling_retire_asset": 0.1}
COMMON = {"rolling_push": 12, "book_asset": 4}
KINDS = {"fit": "model", "model_scale": "model", "rolling_acquire": "model"}

library = ctypes.CDLL(_library.PATH)
library.fc_error.restype = ctypes.c_char_p


class Caller:
    """Makes each argument as a careful program would, or with some chance, as a broken one."""

    def __init__(self, seed):
        self.random, self.normal = random.Random(seed), np.random.default_rng(seed).normal
        self.open = {kind: [] for kind in header.HANDLES}
        self.closed, self.assets, self.saved, self.days = [1], {}, [b"junk"], []
        self.kept, self.chance, self.handle, self.clock = [], 0, 0, 0

    def errs(self):
        return self.random.random() < self.chance

    def pick(self, usual, odd):
        return self.random.choice(odd if self.errs() or not usual else usual)

    def value(self, kind, name):
        base, everything = kind.rstrip("*")[3:], sum(self.open.values(), [])
        if kind == "void*" or (base in self.open and kind.count("*") == 1):
            usual = everything if kind == "void*" else self.open[base]
            recent = sum((handles[-2:] for handles in self.open.values()), []) if kind == "void*" else usual[-2:]
            odd = [None, self.random.getrandbits(64), self.random.choice(self.closed), *everything[:3]]
            handle = self.pick(usual if self.random.random() < 0.3 else recent, odd)
            self.handle = self.handle or handle
            return handle
        if kind == "double":
            return self.pick([USUAL_REALS.get(name, abs(self.normal(0, 0.02)))], REALS)
        if kind == "char*":
            return self.pick(USUAL_TEXTS.get(name, [*NAMES, b"new"]), [None, *ODD_TEXTS])
        if kind == "fc_asset":
            return self.pick(self.assets.get(self.handle), [0, -1, 2**40, *sum(self.assets.values(), [])[:5]])
        if name == "time":
            self.clock += 86400 * 10**9
            return self.pick([self.clock], [c.NO_TIME, 0, 2**63 - 1, -(2**63) + 1])
        if base in c.ENUMS:
            return self.pick(range(len(c.ENUMS[base])), WHOLES)
        # A window may be as long as memory allows, which is no fault, and only slow.
        return self.pick([30] if name == "window" else [0, 1, 2], WHOLES[:-2] if name == "window" else WHOLES)

    def struct(self, name):
        struct = c.STRUCTS[name]()
        if name == "day" and self.days:
            struct = c.Day.from_buffer_copy(self.random.choice(self.days[-2:]))
        if f"{name}_init" in c.FUNCTIONS:
            assert library[f"fc_{name}_init"](ctypes.byref(struct), ctypes.c_size_t(ctypes.sizeof(struct))) == 0
        is_whole = name == "day" or f"{name}_init" in c.FUNCTIONS
        for kind, field in header.STRUCTS[name]:
            if field == "size" and self.errs():
                struct.size = self.random.choice([0, 8, struct.size - 8, struct.size + 8, 2**63])
            elif kind == "double*" and name == "problem":
                if self.random.random() < 0.1:
                    setattr(struct, field, self.array("double", field, MOST))
            elif kind.endswith("*") and kind[3:-1] in c.STRUCTS:
                if self.random.random() < self.chance:
                    setattr(struct, field, self.pick([self.array(kind[:-1], field, 2)], [None]))
                    setattr(struct, f"{field[:-1]}_count", self.pick([1, 2], [2**40]))
            elif kind != "size_t" and name != "panel" and (not is_whole or self.random.random() < self.chance / 2):
                setattr(struct, field, self.value(kind, field))
        return self.panel(struct) if name == "panel" else struct

    def panel(self, panel):
        panel.days, panel.series = (self.pick([usual], [0, 1, 2, 3, 2**32, 2**63]) for usual in (DAYS, ASSETS))
        panel.values = self.pick([self.array("double", "values", DAYS * ASSETS)], [None])
        panel.names = self.pick([self.array("char*", "assets", ASSETS)], [None])
        panel.times = self.array("int64_t", "time", DAYS) if self.random.random() < 0.3 else None
        panel.layout = self.value("fc_layout", "layout")
        return panel

    def array(self, kind, name, length):
        chance, self.chance = self.chance, self.chance * self.random.choice([0, 0, 0.1, 1])
        if kind[3:] in c.STRUCTS:
            item, items = c.STRUCTS[kind[3:]], [self.struct(kind[3:]) for _ in range(min(length, 3))] * length
        elif kind == "char*":
            stem = {"assets": "A", "factors": "F", "labels": "L"}[name]
            item, items = c.text, [self.pick([f"{stem}{k}".encode()], [None, b"A0", *ODD_TEXTS]) for k in range(length)]
        elif kind == "double":
            signed = name in ("values", "returns", "weights", "expected_returns")
            item = c.real
            items = [self.value(kind, name) * (self.random.choice([-1, 1]) if signed else 1) for _ in range(length)]
        else:
            item = {"uint8_t": ctypes.c_uint8, "char": ctypes.c_uint8, "int": ctypes.c_int}.get(kind, ctypes.c_int64)
            item = ctypes.c_int if kind[3:] in c.ENUMS else item
            items = [self.value(kind, name) for _ in range(length)] if length <= MOST else []
        self.chance = chance
        self.kept.append((item * max(length, 1))(*items[:length]))
        return self.kept[-1]

    def saved_bytes(self):
        data = bytearray(self.random.choice(self.saved))
        if self.errs():
            data[self.random.randrange(len(data))] ^= 1 << self.random.randrange(8)
        data = data[:self.pick([len(data)], [0, 7, len(data) // 2])]
        return (ctypes.c_uint8 * len(data))(*data), len(data)

    def arguments(self, function):
        parameters, arguments = list(header.FUNCTIONS[function]), []
        while parameters:
            (kind, name), declared = parameters.pop(0), c.FUNCTIONS[function][len(arguments)]
            if parameters and parameters[0][0] == "size_t":
                unit = parameters.pop(0)[1]
                fixed = {"size": ctypes.sizeof(declared._type_), "capacity": FILE_BYTES if "8" in kind else MOST}
                length = self.pick([fixed[unit]] if unit in fixed else USUAL_LENGTHS.get(name, [ASSETS]), ODD_LENGTHS)
                room = length if length <= FILE_BYTES else 1
                items = self.array("char" if name == "text" else kind[:-1], name, room)
                if function.endswith("load_bytes"):
                    items, length = self.saved_bytes()
                arguments += [self.pick([items], [None, items]), length]
            elif kind[3:-1] in c.STRUCTS:
                optional = name in ("factors", "options") and self.random.random() < 0.7
                arguments.append(None if optional else self.pick([self.struct(kind[3:-1])], [None]))
            elif hasattr(declared, "contents"):
                arguments.append(self.pick([declared._type_()], [None]))
            else:
                arguments.append(self.value(kind, name))
        return arguments

    def call(self, function, chance):
        self.kept, self.handle, self.chance = [], 0, chance
        arguments, native = self.arguments(function), library[f"fc_{function}"]
        native.argtypes = c.FUNCTIONS[function]
        status = c.ENUMS["status"][native(*arguments)]
        if status == "ok":
            self.remember(function, arguments)
        else:
            message = library.fc_error().decode()
            assert status != "internal_error" and message and "kernel" not in message, (function, arguments, message)
        return status == "ok"

    def remember(self, function, arguments):
        if header.FUNCTIONS[function] and header.FUNCTIONS[function][-1][0].endswith("**"):
            self.open[KINDS.get(function, function.split("_")[0])].append(arguments[-1].value)
        elif function == "close":
            self.closed.append(arguments[0])
            next(handles for handles in self.open.values() if arguments[0] in handles).remove(arguments[0])
        elif function == "book_asset":
            self.assets.setdefault(arguments[0], []).append(arguments[-1].value)
        elif function == "measure_day":
            self.days.append(arguments[-1])
        elif function == "save_bytes" and arguments[1]:
            self.saved.append(bytes(arguments[1])[:arguments[3].value])


def main(seed, calls):
    caller, counts = Caller(seed), Counter()
    functions = list(header.FUNCTIONS)

    # Objects are made rarely enough to live a life.
    opens = [bool(each) and each[-1][0].endswith("**") for each in header.FUNCTIONS.values()]
    weights = [(RARE | COMMON).get(name, 0.1 if is_new else 1) for name, is_new in zip(functions, opens)]
    for function in caller.random.choices(functions, weights, k=calls):
        # A careful caller tries until the objects are in the right state, so that broken calls meet deep ones.
        chance = caller.random.choice([0, 0.05, 0.2, 0.5])
        for _ in range(1 if chance else 10):
            succeeded = caller.call(function, chance)
            counts[f"{function} {'succeeded' if succeeded else 'failed'}"] += 1
            if succeeded:
                break
    print(json.dumps(counts))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
