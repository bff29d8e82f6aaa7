"""An instance as a workbook that the reader reads back unchanged."""
