"""Provably optimal transmission schedules for wireless mesh networks.

`schedule` routes and schedules a whole network, and `verify` checks its result. That is a ceiling:
`simulate` says what Wi-Fi delivers, and `plan` chooses links, channels and aims that can be built.
`best_slot` is the exact max-weight scheduler under summed interference; `mwis`, `MwisSolver` and
`color` work on conflict graphs. Arrays number their nodes, links and vertices from 0.
"""

from ._call import AirtimeWarning
from ._generate import Network, generate
from ._mwis import ColorClass, Coloring, MwisSolver, color, mwis
from ._native import VERSION as _VERSION
from ._native import IndependentSet
from ._plan import plan
from ._result import Audit, Plan, Record, Result, read_plan, read_result, verify
from ._rss import rss
from ._schedule import schedule
from ._simulate import Simulation, simulate
from ._slot import Slot, best_slot

__version__ = _VERSION
__all__ = [
    "AirtimeWarning",
    "Audit",
    "ColorClass",
    "Coloring",
    "IndependentSet",
    "MwisSolver",
    "Network",
    "Plan",
    "Record",
    "Result",
    "Simulation",
    "Slot",
    "best_slot",
    "color",
    "generate",
    "mwis",
    "plan",
    "read_plan",
    "read_result",
    "rss",
    "schedule",
    "simulate",
    "verify",
]
