"""The work, one step a file: tables and typed settings in, a result out. Start at `screen`."""
