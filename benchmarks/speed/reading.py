"""Agency text formats against gmprocess, from the path to the samples."""

from collections import defaultdict
from functools import partial

from benchmarks.peers.process import ENVIRONMENT, peers
from benchmarks.speed.rows import faster
from benchmarks.timing import medians, stopwatch
from postquake import read_record
from tests.support.synthetic import ROOT

REFERENCE = ROOT.parent / "shared" / "cases" / "formats"
# The reference files that both read, and gmprocess's name for their format. It has no reader of JMA or PEER files.
FORMATS = {
    "COSMOS": ("cosmos", "cosmos/*"),
    "CSMIP": ("dmg", "csmip/*.[VR]*"),
    "CWB": ("cwb", "cwb/*"),
    "ESM": ("esm", "esm/*"),
    "GeoNet": ("geonet", "geonet/*"),
    "K-NET and KiK-net": ("knet", "k*net/*"),
    "USGS SMC": ("smc", "smc/*a.smc"),
}


def files():
    """Without the reference records, the three CSMIP files that come with gmprocess."""
    found = defaultdict(list, {name: sorted(REFERENCE.glob(pattern)) for name, (_, pattern) in FORMATS.items()})
    found["CSMIP"] += sorted(ENVIRONMENT.glob("lib/*/site-packages/gmprocess/data/demo/*/raw/CI*"))
    return {name: paths for name, paths in found.items() if paths}


def measure():
    ratios = {}
    with peers() as ask:
        for name, paths in files().items():
            times, same = [], True
            for path in paths:
                peer = partial(ask, "read", path=path, form=FORMATS[name][0])
                times.append(medians(7, stopwatch(partial(read_record, path)), lambda peer=peer: peer()[0]))
                lengths = [len(each.values) for each in read_record(path).channels if each.quantity == "acceleration"]
                same &= sorted(lengths) == sorted(peer()[1])
                ratios[path.name] = times[-1][1] / times[-1][0]
            totals = map(sum, zip(*times, strict=True))
            faster(f"Reading {name}, {len(paths)} file{'s' * (len(paths) > 1)}", "gmprocess", *totals, 5, same)
    least = min(ratios, key=ratios.get)
    return f"The least gain in reading is {ratios[least]:.1f} times, on {least}."
