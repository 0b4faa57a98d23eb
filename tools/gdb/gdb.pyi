# For mypy alone, which would otherwise take this folder for gdb's own module.
from typing import Any

def __getattr__(name: str) -> Any: ...
