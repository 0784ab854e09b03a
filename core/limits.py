"""Sizes past which a run is refused at once. Each is well above a national network."""

MAX_FILE_BYTES = 2_000_000_000
MAX_LANDXML_BYTES = 50_000_000
MAX_ROWS = 20_000_000
MAX_SHEET_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_SECTIONS = 2_000_000
