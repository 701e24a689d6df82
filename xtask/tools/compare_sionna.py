"""Compare the urban tracer with Sionna RT, on the output of the `outdoor_pairs` example.

Usage: outdoor_pairs | python3 xtask/tools/compare_sionna.py

Both get the same walls, ground and materials. Of Sionna's paths, those of Airtime's kinds are
kept, and summed as Airtime sums them: in phase with their twin off the ground, else in power.
"""

import cmath
import json
import math
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from sionna import rt

FREQUENCY_HZ = 299_792_458 / 0.125
POWER_DBM = 18.0
FLOOR_DBM = -125.0
RAYS = 2_000_000

Point = tuple[float, float, float]
Face = tuple[int, int, int]


def write_mesh(path: Path, points: list[Point], faces: list[Face]) -> None:
    lines = [f"v {x} {y} {z}" for x, y, z in points]
    lines += [f"f {a + 1} {b + 1} {c + 1}" for a, b, c in faces]
    path.write_text("\n".join(lines) + "\n")


def walls(buildings: list[Any]) -> tuple[list[Point], list[Face]]:
    points: list[Point] = []
    faces: list[Face] = []
    for rings, top in buildings:
        for ring in rings:
            first = len(points)
            points += [(x, y, z) for x, y in ring for z in (-1.0, top)]
            for corner in range(len(ring)):
                a, b = first + 2 * corner, first + 2 * ((corner + 1) % len(ring))
                faces += [(a, b, b + 1), (a, b + 1, a + 1)]
    return points, faces


def build_scene(buildings: list[Any], folder: Path) -> Any:
    write_mesh(folder / "brick.obj", *walls(buildings))
    ground = [(x, y, 0.0) for x in (-900.0, 900.0) for y in (-900.0, 900.0)]
    write_mesh(folder / "concrete.obj", ground, [(0, 2, 3), (0, 3, 1)])
    scene = rt.load_scene()
    scene.frequency = FREQUENCY_HZ
    for name in ("brick", "concrete"):
        # A thick slab reflects as the half-space of Fresnel's equations does.
        material = rt.ITURadioMaterial(f"{name}-material", name, thickness=10.0)
        mesh = str(folder / f"{name}.obj")
        scene.edit(add=rt.SceneObject(fname=mesh, name=name, radio_material=material))
    antenna = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="V")
    scene.tx_array = scene.rx_array = antenna
    return scene


def signals_from(scene: Any, sender: list[float], receivers: list[Any]) -> list[Any]:
    """Return each receiver's signal in dBm, and whether it is in sight."""
    for name in [*scene.transmitters, *scene.receivers]:
        scene.remove(name)
    scene.add(rt.Transmitter("sender", sender))
    for number, position in enumerate(receivers):
        scene.add(rt.Receiver(f"receiver-{number}", position))
    paths = rt.PathSolver(deterministic=True)(
        scene, max_depth=4, samples_per_src=RAYS, refraction=False, diffraction=True
    )
    gains = (paths.a[0].numpy() + 1j * paths.a[1].numpy())[:, 0, 0, 0]
    delays, valid = paths.tau.numpy()[:, 0], paths.valid.numpy()[:, 0]
    kinds, places = paths.interactions.numpy()[:, :, 0], paths.vertices.numpy()[:, :, 0]
    results = []
    for receiver in range(len(receivers)):
        fields: dict[Any, complex] = defaultdict(complex)
        for path in valid[receiver].nonzero()[0]:
            touches = zip(kinds[:, receiver, path], places[:, receiver, path], strict=True)
            upright = [(kind, at) for kind, at in touches if kind and at[2] > 1e-3]
            bends = any(kind == rt.InteractionType.DIFFRACTION for kind, _ in upright)
            if len(upright) <= (2 if bends else 3):
                plan = tuple((round(at[0] * 2), round(at[1] * 2)) for _, at in upright)
                lag = -2j * math.pi * FREQUENCY_HZ * float(delays[receiver, path])
                fields[plan] += gains[receiver, path] * cmath.exp(lag)
        power = sum(abs(field) ** 2 for field in fields.values())
        results.append((POWER_DBM + 10 * math.log10(max(power, 1e-30)), () in fields))
    return results


def main() -> None:
    ours = json.load(sys.stdin)
    sites = ours["sites"]
    differences: dict[bool, list[float]] = {True: [], False: []}
    reached_by = {(a, b): 0 for a in (True, False) for b in (True, False)}
    with tempfile.TemporaryDirectory() as folder:
        scene = build_scene(ours["buildings"], Path(folder))
    started = time.monotonic()
    for sender in range(10):
        theirs = signals_from(scene, sites[sender], sites[sender + 1 :])
        for receiver, (their_dbm, in_sight) in enumerate(theirs, sender + 1):
            our_dbm = ours["signals"][sender][receiver] or -math.inf
            reached_by[our_dbm > FLOOR_DBM, their_dbm > FLOOR_DBM] += 1
            if min(our_dbm, their_dbm) > FLOOR_DBM:
                differences[in_sight].append(our_dbm - their_dbm)
    print(f"Sionna {time.monotonic() - started:.0f} s for {sum(reached_by.values())} pairs")
    print(f"Airtime {ours['seconds']:.3f} s for all pairs of {len(sites)} sites")
    print(f"only Airtime reaches {reached_by[True, False]}, only Sionna {reached_by[False, True]}")
    for in_sight, values in differences.items():
        sizes = sorted(map(abs, values))
        print(
            f"{'in' if in_sight else 'out of'} sight: {len(values)} pairs,",
            f"median difference {statistics.median(sizes):.2f} dB,",
            f"90th percentile {sizes[len(sizes) * 9 // 10]:.2f} dB,",
            f"median of Airtime less Sionna {statistics.median(values):+.2f} dB",
        )


if __name__ == "__main__":
    main()
