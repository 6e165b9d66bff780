"""A benchmark whose true buildings are richer than any model that postquake fits.

From the repository's root:

    python -m benchmarks.field make FOLDER [--only PATTERN]
    python -m benchmarks.field score FOLDER [--part tuning|held-out] [--only PATTERN] [--set KEY=VALUE]

`catalog` lists the buildings. Each is designed for a code-like lateral force, modelled in OpenSees (`structures`) and
shaken by three synthetic motions: lightly, to about its yield, and heavily. The models are not calibrated to tests.
Set constants on FOLDER/tuning and report FOLDER/held-out: no building is in both, and two kinds are only held out.

A case is a folder with:

    building.yaml   heights only, or also masses and a design stiffness that is 10 to 40 % off
    event.csv.gz    what imperfect accelerometers recorded, in m/s2
    truth.json      the true tag, and each story's drift and damage; `truth` defines them
    true.npz        `dt`, and for x (and y) the histories `x_drift`, in m, a row a story, at the centre of mass and
                    less the footing's rocking; and `x_tilt`, in rad, a row a level from the base

A tilt or rotation is positive when the floor's +x (or +y) edge rises. So a wall that leans towards +x has a negative
one, and a sensor reads its acceleration plus g times the tilt.

FOLDER/simulations keeps every run under a digest of its model and motion. Empty it after a change to `script`.
"""
