"""Several owners of one herd: the steady state of an open-loop Nash equilibrium.

Each owner maximises an objective of their own, with the others' rates given. All their KKT
conditions are solved together (game.py), and each best reply is then verified (nash.py). Shared
constraints follow Rosen, Econometrica 33 (1965), 520-534.
"""
