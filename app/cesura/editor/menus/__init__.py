"""Every command of the editor, as `MenuItem`s like a plugin's: one module for each menu.

To add an item, put it in its menu's module. A new menu is a module with a function
`items(editor)`, and a line in `registry.py`.

Menus, keys and the sheet of keys are all made from these lists whenever they are needed, so
every key has a menu item, and none is out of date.
"""
