"""The families of structure. Each designs a random building and returns it as a `Specimen`, in m, t, kN and s."""
