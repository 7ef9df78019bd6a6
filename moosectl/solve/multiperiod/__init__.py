"""Multi-period programs: the control problem over T years, as one nonlinear program.

    maximise  Σ_{t<T} β^t f(x_t, u_t) + β^T V(x_T)   subject to  x_{t+1} = g(x_t, u_t),  c ≥ 0

Every year's state is a variable, as in the direct multiple shooting of Bock and Plitt, IFAC
Proceedings Volumes 17 (1984), 1603-1608. With x_0 given it is a path, and with x_T = x_0 a cycle.
"""
