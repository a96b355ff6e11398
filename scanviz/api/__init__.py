"""The public functions. `scanviz/__init__.py` lists them."""
