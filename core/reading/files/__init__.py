"""How several files and sheets make one table of crashes."""
