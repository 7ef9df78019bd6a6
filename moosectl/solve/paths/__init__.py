"""The herd year by year from a given start: optimal, or under a rule.

An infinite horizon is cut off some years beyond those reported, with a terminal value at the steady
state's shadow prices, and is lengthened until they stand still. That rests on the turnpike
property: Grüne and Müller, Systems & Control Letters 90 (2016), 45-53.
"""
