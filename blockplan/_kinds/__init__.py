"""Kinds of job, a folder each. A folder's `__init__` has its `KIND`, and three modules its steps:

- `pose.grid_for` gives a brief its grid, and `pose.pose` checks it and sets the search its problem;
- `builder.BUILDER` searches, and makes what was found fit its walkways;
- `network.network` gives any layout its walkways, unless `Kind.network_home` lends another's.

They are loaded when first needed, so that checking a plan does not load the search.
"""
