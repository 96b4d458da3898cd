"""Takes `ResultData`, and gives the sections of its report, its maps, and their page."""
