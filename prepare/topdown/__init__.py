"""The figures that docs/how-to/plugin-topdown.md compares."""
