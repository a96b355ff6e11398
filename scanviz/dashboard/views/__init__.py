"""One folder a page, with a script of the same name. Each is listed in `shell.PAGES`.

The folder is not called `pages`: Streamlit would run a script in a folder of that name by itself,
without the shell, for the first visitor who came straight to its address.
"""
