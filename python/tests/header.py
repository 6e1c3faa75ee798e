"""The declarations of factorcov.h. A member or parameter is its type, without const, and its name."""

import re

from conftest import REPOSITORY

_TEXT = re.sub(r"/\*.*?\*/|\bconst\b", "", (REPOSITORY / "src/FactorCov.Native/include/factorcov.h").read_text(),
               flags=re.DOTALL)


def _declared(declarations):
    found = [re.match(r"\s*(\w+)(.*)", each, re.DOTALL).groups() for each in declarations if each != "void"]
    return [(kind + "*" * name.count("*"), name.strip(" *\n")) for kind, names in found for name in names.split(",")]


FUNCTIONS = {name: _declared(body.split(",")) for name, body in re.findall(r"fc_status fc_(\w+)\(([^)]*)\)", _TEXT)}
STRUCTS = {name: _declared(body.split(";"))
           for body, name in re.findall(r"typedef struct \{([^}]*);\s*\} fc_(\w+);", _TEXT)}
ENUMS = {name: body.replace(",", " ").split()
         for body, name in re.findall(r"typedef enum \{([^}]*)\} fc_(\w+);", _TEXT)}
HANDLES = re.findall(r"typedef struct fc_(\w+) fc_\w+;", _TEXT)
CONSTANTS = dict(re.findall(r"(?:#define )?FC_(\w+) (?:= )?\(?(-?\d+|INT64_MIN)", _TEXT))
