"""The library's messages name the command's flags. Python has keywords in their place."""

import re

SWITCHES = {"exact": "exact", "exterior": "exterior", "functions": "functions", "all": "measures"}
OPTIONS = (
    "degree|digits|expect|form|grid|keep|memory|method|mode|mu|polygon|power|precision|reference|set|steps|tolerance"
)
VALUE = r"\d+(?:e-?\d+)?(?![\w/])|f64|double-double|\w+=VALUE"
FLAG = re.compile(rf"(?<![^\s(`])--({'|'.join(SWITCHES)}|{OPTIONS})(?: ({VALUE}))?(?![\w-])")
COMMAND = re.compile(r"`kutta (converge|explore|export|list|orders|probe|rates|refine|verify)`")


def in_python(text: str) -> str:
    """With `tolerance=1e-8` for `--tolerance 1e-8`, and `kutta.refine` for `kutta refine`."""
    text = COMMAND.sub(lambda x: f"`kutta.{'catalogue' if x[1] == 'list' else x[1]}`", text)
    return FLAG.sub(_keyword, text)


def _keyword(flag: re.Match[str]) -> str:
    name, value = flag.groups("")
    if name in SWITCHES:
        return f"{SWITCHES[name]}=True {value}".rstrip()
    if name == "set" and value:
        return f"set={{{value.partition('=')[0]!r}: VALUE}}"
    return f"{name}={value!r}" if value[:1].isalpha() else f"{name}={value}"
