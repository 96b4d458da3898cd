"""Takes `ResultData`, and writes it as a folder, a workbook, CSV or HAR; reads a folder back."""
