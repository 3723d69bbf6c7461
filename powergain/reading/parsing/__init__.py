"""From one cell or heading to what it says. Nothing here knows of rows or files.

To add a name for a column, edit ``names``. To add a form of result, edit ``text``.
"""
