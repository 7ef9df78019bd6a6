"""The one way in to the studies. The command line and the Python API both make these requests.

A fault names an option by its flag; the API turns that into its keyword.
"""
