"""The models of the papers. Each package is found through the `oilreturn` entry-point group."""
